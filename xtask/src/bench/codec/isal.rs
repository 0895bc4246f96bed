//! Intel's ISA-L, loaded at run time so that nothing else needs it.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use libloading::Library;

type Pointers = *mut *mut u8;

pub(super) struct Isal {
    init_tables: unsafe extern "C" fn(c_int, c_int, *const u8, *mut u8),
    encode_data: unsafe extern "C" fn(c_int, c_int, c_int, *const u8, Pointers, Pointers),
    xor_gen: unsafe extern "C" fn(c_int, c_int, Pointers) -> c_int,
    _library: Library,
}

impl Isal {
    pub(super) fn load(path: Option<&Path>) -> Result<Self> {
        // SAFETY: ISA-L runs nothing when it is loaded. The types are those in its headers, and
        // the library is kept for as long as its functions.
        unsafe {
            let installed = || {
                Library::new("libisal.so.2")
                    .or_else(|_| Library::new(libloading::library_filename("isal")))
            };
            let library = path
                .map_or_else(installed, |path| Library::new(path))
                .context("ISA-L is missing: on Debian or Ubuntu, `apt install libisal-dev`")?;
            Ok(Self {
                init_tables: *library.get("ec_init_tables")?,
                encode_data: *library.get("ec_encode_data")?,
                xor_gen: *library.get("xor_gen")?,
                _library: library,
            })
        }
    }

    /// A call that applies the matrix, with all that can be prepared done beforehand: `xor_gen`
    /// for each row of a binary matrix, and otherwise `ec_encode_data`.
    pub(super) fn encoder<'a>(
        &'a self,
        matrix: &[Vec<u8>],
        sources: &'a [&[u8]],
        outputs: &'a mut [&mut [u8]],
    ) -> Result<Box<dyn FnMut() + 'a>> {
        let (size, width, height) = (sources[0].len(), sources.len(), outputs.len());
        let fits = |bytes: &[u8]| bytes.len() == size && bytes.as_ptr().addr().is_multiple_of(32);
        ensure!(
            sources.iter().all(|source| fits(source))
                && outputs.iter().all(|output| fits(output))
                && matrix.len() == height
                && matrix.iter().all(|row| row.len() == width),
            "ISA-L needs aligned buffers of one size that match the matrix"
        );
        let [size, width, height] = [size, width, height].map(c_int::try_from);
        let (size, width, height) = (size?, width?, height?);
        let mut sources: Vec<_> = sources.iter().map(|source| source.as_ptr().cast_mut()).collect();
        let mut outputs: Vec<_> = outputs.iter_mut().map(|output| output.as_mut_ptr()).collect();
        let entries = matrix.concat();
        if entries.iter().all(|&entry| entry <= 1) {
            let operands = |(row, output): (&Vec<u8>, *mut u8)| -> Vec<_> {
                let terms = sources.iter().zip(row).filter(|term| *term.1 == 1);
                terms.map(|term| *term.0).chain([output]).collect()
            };
            let mut sums: Vec<_> = matrix.iter().zip(outputs).map(operands).collect();
            return Ok(Box::new(move || {
                for sum in &mut sums {
                    // SAFETY: the buffers were checked above, and only the last is written.
                    unsafe { (self.xor_gen)(sum.len() as c_int, size, sum.as_mut_ptr()) };
                }
            }));
        }
        let mut tables = vec![0; 32 * entries.len()];
        // SAFETY: there is an entry for each row and column, and 32 bytes of table for each entry.
        unsafe { (self.init_tables)(width, height, entries.as_ptr(), tables.as_mut_ptr()) };
        Ok(Box::new(move || {
            let (sources, outputs) = (sources.as_mut_ptr(), outputs.as_mut_ptr());
            // SAFETY: the buffers were checked above, and only the outputs are written.
            unsafe { (self.encode_data)(size, width, height, tables.as_ptr(), sources, outputs) };
        }))
    }
}
