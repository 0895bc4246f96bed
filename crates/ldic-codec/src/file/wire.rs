//! The numbers and lists that a header is spelt in. Reading allocates only for bytes that exist.

use std::str::FromStr;

use crate::Error;

pub(super) fn malformed(reason: impl ToString) -> Error {
    Error::Malformed(reason.to_string())
}

#[derive(Default)]
pub(super) struct Writer(pub(super) Vec<u8>);

impl Writer {
    /// Unsigned LEB128.
    pub(super) fn number(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub(super) fn index(&mut self, value: usize) {
        self.number(value as u64);
    }

    pub(super) fn text(&mut self, value: &impl ToString) {
        let text = value.to_string();
        self.index(text.len());
        self.0.extend(text.bytes());
    }

    pub(super) fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.index(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    /// One of an increasing series, as the number of values skipped since `next`.
    pub(super) fn gap(&mut self, next: &mut usize, value: usize) {
        self.index(value - *next);
        *next = value + 1;
    }
}

pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..count).ok_or_else(|| malformed("it claims more than it holds"))
    }

    pub(super) fn fixed<const SIZE: usize>(&mut self) -> Result<[u8; SIZE], Error> {
        let bytes = self.bytes(SIZE)?;
        Ok(std::array::from_fn(|at| bytes[at]))
    }

    pub(super) fn number(&mut self) -> Result<u64, Error> {
        let mut value = 0;
        for shift in (0..63).step_by(7) {
            let [byte] = self.fixed()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(malformed("a number is longer than nine bytes"))
    }

    /// A count or a position. It is small enough that adding two cannot overflow.
    pub(super) fn index(&mut self) -> Result<usize, Error> {
        match self.number()? {
            value @ ..0x4000_0000 => Ok(value as usize),
            value => Err(malformed(format_args!("{value} is too large for a count or an index"))),
        }
    }

    pub(super) fn text<T: FromStr<Err: ToString>>(&mut self) -> Result<T, Error> {
        let length = self.index()?;
        str::from_utf8(self.bytes(length)?).map_err(malformed)?.parse().map_err(malformed)
    }

    pub(super) fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let count = self.index()?;
        if count > self.0.len() {
            return Err(malformed(format_args!("it claims a list of {count}, more than it holds")));
        }
        let mut items = (0..count).map(|_| read(self)).collect::<Result<Vec<_>, _>>()?;
        items.shrink_to_fit();
        Ok(items)
    }

    /// The inverse of [`Writer::gap`].
    pub(super) fn gap(&mut self, next: &mut usize) -> Result<usize, Error> {
        let value = u32::try_from(self.number()? + *next as u64);
        let value = value.map_err(|_| malformed("an index is past 32 bits"))? as usize;
        *next = value.saturating_add(1);
        Ok(value)
    }
}
