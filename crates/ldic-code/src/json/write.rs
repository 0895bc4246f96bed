use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;

/// Writes a document with each top-level field on a line of its own, and a final line break.
pub fn write_json(mut writer: impl Write, document: &impl Serialize) -> io::Result<()> {
    document.serialize(&mut serde_json::Serializer::with_formatter(
        &mut writer,
        FieldPerLine { depth: 0 },
    ))?;
    writer.write_all(b"\n")
}

/// [`write_json`] to a string. Panics if the value has no JSON form; every document has one.
pub fn to_json(document: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    write_json(&mut bytes, document).expect("a document has a JSON form");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

struct FieldPerLine {
    depth: usize,
}

impl Formatter for FieldPerLine {
    fn begin_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth += 1;
        writer.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth -= 1;
        writer.write_all(if self.depth == 0 { b"\n}" } else { b"}" })
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        writer.write_all(if first { b"" } else { b"," })?;
        writer.write_all(if self.depth == 1 { b"\n  " } else { b"" })
    }
}
