use itertools::Itertools;
use ldic_code::{Code, LinearCode, Recipe, Symbol, Term, spell_sum};
use ldic_graph::{Message, Problem};

/// How many terms go on one line of a sum.
const TERMS_PER_LINE: usize = 8;

/// A LaTeX document with the symbols of a code and how each receiver decodes.
///
/// Its body needs only `amsmath`. Messages go by their numbers, and their labels are listed.
pub fn latex(code: &LinearCode) -> String {
    page(code.problem(), body(code))
}

/// A document with this body, and then the problem's labels.
pub(super) fn page(problem: &Problem, body: Vec<String>) -> String {
    let labels = problem.labels().unwrap_or_default();
    let mut lines = vec![
        "% The body can be copied into any document that loads amsmath.".to_owned(),
        "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks".into(),
    ];
    if !labels.iter().all(|label| label.is_ascii() && !label.contains('"')) {
        lines.push("\\usepackage[T1]{fontenc}".into());
    }
    let foreign = labels.iter().flat_map(|label| label.chars()).filter(|&c| !is_latin(c));
    lines.extend(foreign.sorted().dedup().map(stand_in));
    lines.push("\\begin{document}".into());
    lines.extend(body);
    if !labels.is_empty() {
        let entry =
            |(number, label): (usize, &String)| format!("$x_{{{number}}}$~({})", escaped(label));
        lines.push(format!("The messages are\n{}.", (1..).zip(labels).map(entry).join(",\n")));
    }
    lines.join("\n") + "\n\\end{document}\n"
}

/// The symbols of a code, and how each receiver decodes.
pub(super) fn body(code: &LinearCode) -> Vec<String> {
    let mut lines = vec![introduction(code)];
    let symbols = (0..code.length()).map(|index| {
        equation(
            &format!("c_{{{}}}", Symbol::new(index)),
            code,
            terms(code, &code.symbols()[index]).collect(),
        )
    });
    lines.push(aligned(symbols));
    lines.push("The receivers decode as follows.".into());
    lines.push(aligned(code.problem().receivers().flat_map(|(receiver, _)| {
        let decoder = code.decoder(receiver).unwrap_or_default().into_iter();
        decoder.enumerate().map(move |(index, recipe)| {
            let name = (index == 0).then(|| format!("\\text{{receiver {receiver}:}}\\quad "));
            name.unwrap_or_default() + &decoding(code, &recipe)
        })
    })));
    lines
}

fn introduction(code: &LinearCode) -> String {
    let field = code.field();
    let mut text = format!(
        "This code over $\\mathrm{{GF}}({})$ has rate ${}$, locality ${}$ and average locality ${}$.",
        field.size(),
        code.rate(),
        code.locality(),
        code.average_locality()
    );
    if let Some(modulus) = field.modulus() {
        let base = field.characteristic();
        text += &format!(
            "\nThe base-{base} digits of a coefficient give a polynomial, modulo that of {modulus}."
        );
    }
    if !code.is_uniform() {
        let messages = (0..code.problem().message_count()).map(Message::new);
        let parts = messages.flat_map(|j| (0..code.part_count(j)).map(move |index| (j, index)));
        let size =
            |(j, index)| format!("$|{}| = {}$", part(code, j, index), code.part_size(j, index));
        text += &format!(
            "\nA symbol is as long as its longest term, and shorter terms are padded with zeros.\nThe sizes of the messages or their parts are\n{}.",
            parts.map(size).join(",\n")
        );
    } else if code.subpackets() > 1 {
        text += &format!(
            "\nMessage $i$ has the parts $x_{{i,1}}, \\dots, x_{{i,{}}}$.",
            code.subpackets()
        );
    }
    text
}

fn aligned(mut equations: impl Iterator<Item = String>) -> String {
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}", equations.join(" \\\\\n"))
}

fn part(code: &LinearCode, message: Message, part: usize) -> String {
    if code.part_count(message) == 1 {
        format!("x_{{{message}}}")
    } else {
        format!("x_{{{message},{}}}", part + 1)
    }
}

fn terms(code: &LinearCode, terms: &[Term]) -> impl Iterator<Item = (u16, String)> {
    terms.iter().map(|term| (term.coefficient, part(code, term.message, term.part as usize)))
}

fn decoding(code: &LinearCode, recipe: &Recipe) -> String {
    let symbols =
        recipe.symbols.iter().map(|(symbol, weight)| (*weight, format!("c_{{{symbol}}}")));
    let sum = symbols.chain(terms(code, &recipe.side_information)).collect();
    equation(&part(code, recipe.message, recipe.part), code, sum)
}

fn equation(left: &str, code: &LinearCode, terms: Vec<(u16, String)>) -> String {
    let sum = |terms: &[_]| spell_sum(code.field(), terms.iter().cloned()).replace('*', "");
    let mut lines = terms.chunks(TERMS_PER_LINE);
    let mut text = format!("{left} &= {}", sum(lines.next().unwrap_or_default()));
    for line in lines.map(sum) {
        text +=
            &format!(" \\\\\n&\\quad {{}}{}{line}", if line.starts_with('-') { "" } else { "+ " });
    }
    text
}

/// Whether pdfLaTeX can set the character in the T1 encoding.
fn is_latin(c: char) -> bool {
    c <= 'ž' && !"ĦħĸĿŀŉŦŧ".contains(c)
}

/// Has pdfLaTeX print a character's code where it would stop. Unicode engines need no help.
fn stand_in(c: char) -> String {
    let code = u32::from(c);
    format!(
        "\\ifdefined\\DeclareUnicodeCharacter\\DeclareUnicodeCharacter{{{code:04X}}}{{[U+{code:04X}]}}\\fi"
    )
}

pub(crate) fn escaped(label: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // The braces keep these from joining into dashes and quotation marks.
        '-' | '`' | '\'' | ',' => format!("{c}{{}}"),
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    };
    label.chars().map(escape).collect()
}
