use itertools::Itertools;
use ldic_code::Tradeoff;

/// Both curves at every corner of either, as decimals and then as fractions.
pub fn csv(tradeoff: &Tradeoff) -> String {
    let (upper, lower) = (tradeoff.upper_curve(), &tradeoff.lower);
    let localities = upper.corners().iter().chain(lower.corners()).map(|corner| &corner.locality);
    let mut text =
        "locality,upper,lower,locality_fraction,upper_fraction,lower_fraction\n".to_owned();
    for locality in localities.sorted().dedup() {
        let values = [Some(locality.clone()), upper.at(locality), lower.at(locality)];
        let values = values.map(Option::unwrap_or_default);
        let decimals = values.iter().map(|value| value.to_f64());
        text += &format!("{},{}\n", decimals.format(","), values.iter().format(","));
    }
    text
}
