//! `-v`: the events of the searches, added up by step and method.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use tracing::field::{Field, Visit};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

const STEPS: [&str; 5] = ["split", "generate", "round", "prove", "check"];

/// A method that gains nothing is listed only if it takes so many seconds.
const LEAST_TIME: f64 = 0.0005;

/// The totals are printed when this is dropped.
pub(crate) struct Ledger(Totals);

#[derive(Clone, Default)]
struct Totals(Arc<Mutex<BTreeMap<(usize, String), Entry>>>);

#[derive(Default)]
struct Entry {
    step: Option<usize>,
    method: String,
    calls: usize,
    seconds: f64,
    gain: f64,
    unit: String,
}

impl Ledger {
    pub(crate) fn install() -> Self {
        let totals = Totals::default();
        let subscriber = tracing_subscriber::registry().with(totals.clone());
        tracing::subscriber::set_global_default(subscriber).expect("it is the only one");
        Self(totals)
    }
}

impl Drop for Ledger {
    fn drop(&mut self) {
        let (totals, mut stderr) =
            (self.0.0.lock().unwrap_or_else(PoisonError::into_inner), io::stderr().lock());
        let notable =
            totals.iter().filter(|(_, total)| total.gain > 0.0 || total.seconds >= LEAST_TIME);
        let slowest_first =
            notable.sorted_by(|(a, x), (b, y)| a.0.cmp(&b.0).then(y.seconds.total_cmp(&x.seconds)));
        let _ = writeln!(stderr, "step      method                  calls   seconds  gain");
        for ((step, method), Entry { calls, seconds, gain, unit, .. }) in slowest_first {
            let gain = if *gain > 0.0 {
                format!("  {} {unit}", (gain * 1e4).round() / 1e4)
            } else {
                String::new()
            };
            let _ =
                writeln!(stderr, "{:9} {method:21} {calls:7} {seconds:9.3}{gain}", STEPS[*step]);
        }
    }
}

impl<S: tracing::Subscriber> Layer<S> for Totals {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        let mut entry = Entry::default();
        event.record(&mut entry);
        let Entry { step: Some(step), method, seconds, gain, unit, .. } = entry else { return };
        let mut totals = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let total =
            totals.entry((step, method)).or_insert_with(|| Entry { unit, ..Entry::default() });
        (total.calls, total.seconds, total.gain) =
            (total.calls + 1, total.seconds + seconds, total.gain + gain);
    }
}

impl Visit for Entry {
    fn record_f64(&mut self, field: &Field, value: f64) {
        match field.name() {
            "seconds" => self.seconds = value,
            "gain" => self.gain = value,
            _ => {}
        }
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        match field.name() {
            "step" => self.step = STEPS.iter().position(|&step| step == value),
            "method" => self.method = value.into(),
            "unit" => self.unit = value.into(),
            _ => {}
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn Debug) {}
}
