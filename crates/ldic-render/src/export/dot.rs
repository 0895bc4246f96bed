//! Graphviz's DOT, which is written but not read.

use ldic_graph::{Message, Problem};

/// A drawing of the problem for Graphviz.
///
/// If receiver `i` wants message `i`, it is the side-information digraph, with one double-headed
/// arrow where two receivers know each other's messages. Otherwise receivers are boxes, with an
/// arrow from each message that they want and a dashed arrow to each that they know. A size
/// stands beside its message.
pub(super) fn dot(problem: &Problem) -> String {
    let general = problem.check_unicast().is_err();
    let mut lines = vec!["digraph problem {".to_owned()];
    lines.extend((0..problem.message_count()).map(|index| {
        let label = problem.labels().map(|labels| format!(" [label={}]", quoted(&labels[index])));
        let size = problem.sizes().map(|sizes| format!(" [xlabel=\"size {}\"]", sizes[index]));
        format!("  {}{}{};", index + 1, label.unwrap_or_default(), size.unwrap_or_default())
    }));
    if general {
        for (receiver, demand) in problem.receivers() {
            lines.push(format!("  r{receiver} [shape=box, label=\"receiver {receiver}\"];"));
            lines.extend(demand.wants().iter().map(|wanted| format!("  {wanted} -> r{receiver};")));
            let knows = demand.knows().iter();
            lines.extend(knows.map(|known| format!("  r{receiver} -> {known} [style=dashed];")));
        }
    } else {
        let demands = problem.demands().iter().enumerate();
        let arcs = demands
            .flat_map(|(from, demand)| demand.knows().iter().map(move |to| (from, to.index())));
        lines.extend(arcs.filter_map(|(from, to)| {
            let mutual = problem.demands()[to].holds(Message::new(from));
            let style = if mutual { " [dir=both]" } else { "" };
            (!mutual || from < to).then(|| format!("  {} -> {}{style};", from + 1, to + 1))
        }));
    }
    lines.join("\n") + "\n}\n"
}

/// Graphviz expands backslash sequences and HTML entities even inside quotes.
fn quoted(label: &str) -> String {
    let escaped = label.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", escaped.replace('\n', r"\n").replace(char::is_control, " "))
}
