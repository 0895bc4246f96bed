//! Finding the matrix and its field in a script.

use std::borrow::Cow;

use ldic_field::Gf;

/// The field that a script names, and the text of its matrix on the lines where it stands. Any
/// other text comes back as it is.
pub(crate) fn unwrapped(text: &str) -> Result<(Option<Gf>, Cow<'_, str>), String> {
    let value = |name: &str| {
        let after = |line| str::strip_prefix(line, name)?.strip_prefix(" = ");
        Some(text.lines().find_map(after)?.trim_end().trim_end_matches(';'))
    };
    let number = |name| value(name)?.parse().ok();
    let (Some(order), Some(encoder)) = (number("order"), value("encoder")) else {
        return Ok(sage_matrix(text).unwrap_or((None, text.into())));
    };
    // This is one of `ldic_render::matrices`, whose tests read back what it writes.
    if value("parts").is_some() || !encoder.ends_with('[') {
        return Err(
            "a script with sizes or a sparse encoder is not read: use its LaTeX or JSON".into()
        );
    }
    let field = number("modulus")
        .map_or_else(|| Gf::new(order), |modulus| Gf::with_modulus(order, modulus));
    let start = text.lines().take_while(|line| !line.starts_with("encoder = ")).count();
    let rows = text.lines().skip(start + 1).take_while(|line| !line.starts_with(']'));
    let rows: String = rows.flat_map(|row| [row, "\n"]).collect();
    let matrix = format!("{}[\n{rows}]", "\n".repeat(start));
    Ok((Some(field.map_err(|error| error.to_string())?), matrix.into()))
}

/// Sage's `matrix(GF(3), ...)`. The field must be prime, since in any other Sage gives whole
/// numbers another meaning.
fn sage_matrix(text: &str) -> Option<(Option<Gf>, Cow<'_, str>)> {
    let (before, rest) = text.split_once("matrix(GF(").or_else(|| text.split_once("Matrix(GF("))?;
    let (order, after) = rest.split_once("),")?;
    let field = Gf::new(order.parse().ok()?).ok().filter(|field| field.modulus().is_none())?;
    Some((Some(field), format!("{before}matrix({}", after.trim_start_matches(' ')).into()))
}
