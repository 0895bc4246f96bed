use itertools::Itertools;
use ldic_code::Tradeoff;

/// Both curves at every corner of either, as decimals and then as fractions. A staircase has two
/// rows at each drop, so that a line through the rows draws it.
pub fn csv(tradeoff: &Tradeoff) -> String {
    let (upper, lower) = (tradeoff.upper_curve(), &tradeoff.lower);
    let localities = upper.corners().iter().chain(lower.corners()).map(|corner| &corner.locality);
    let mut text =
        "locality,upper,lower,locality_fraction,upper_fraction,lower_fraction\n".to_owned();
    let localities = localities.sorted().dedup().collect_vec();
    let drops = localities.iter().tuple_windows().filter(|_| tradeoff.staircase.is_some());
    let rows =
        drops.map(|(&before, &at)| (at, before)).chain(localities.iter().map(|&at| (at, at)));
    for (locality, of_rates) in rows.sorted() {
        let values = [Some(locality.clone()), upper.at(of_rates), lower.at(of_rates)];
        let values = values.map(Option::unwrap_or_default);
        let decimals = values.iter().map(|value| value.to_f64());
        text += &format!("{},{}\n", decimals.format(","), values.iter().format(","));
    }
    text
}
