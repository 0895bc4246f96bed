//! Two slips of hand-written and exported JSON that cannot change its meaning.

/// The text with spaces in place of each comma before a closing bracket, and of the `.0` of each
/// whole number. Everything stays where it was, so errors name the right place.
pub fn tidied_json(text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let (mut at, mut in_string) = (0, false);
    while let Some((&byte, rest)) = bytes.get(at..).and_then(<[u8]>::split_first) {
        let blanks = match byte {
            b'\\' if in_string => {
                at += 1;
                0
            }
            b'"' => {
                in_string = !in_string;
                0
            }
            b',' if !in_string => usize::from(matches!(rest.trim_ascii_start(), [b']' | b'}', ..])),
            b'.' if !in_string && at > 0 && bytes[at - 1].is_ascii_digit() => {
                let zeros = rest.iter().take_while(|&&digit| digit == b'0').count();
                let goes_on = rest.get(zeros).is_some_and(u8::is_ascii_alphanumeric);
                if goes_on { 0 } else { 1 + zeros }
            }
            _ => 0,
        };
        bytes.iter_mut().skip(at).take(blanks).for_each(|byte| *byte = b' ');
        at += 1;
    }
    String::from_utf8(bytes).expect("only ASCII was replaced")
}
