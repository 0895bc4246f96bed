//! What the chooser asks of a way.

use crate::Work;
use crate::bundle::index::Index;
use crate::bundle::schema::{Code, Pack, Parity};
use crate::error::Result;
use crate::pack::forms::Forms;
use crate::pack::pieces::{Demand, Pieces};
use crate::pack::write::Payload;
use crate::store::Store;
use crate::view::View;

/// All that a way may know and use.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) pieces: &'a Pieces<'a>,
    pub(super) forms: &'a Forms,
    pub(super) demands: &'a [Demand],
    pub(super) scratch: &'a Store,
    pub(super) work: &'a Work,
}

/// One way of sending some pieces, which is priced before it is written.
pub(super) trait Proposal: Sync {
    /// About what it adds to the bundle, its place in the index included.
    fn bytes(&self) -> u64;

    /// Adds about what each demand reads of it, padding aside.
    fn add_reads(&self, reads: &mut [u64]);

    /// The bytes that writing it works through.
    fn effort(&self) -> u64;

    fn write(&self, task: Task, advance: &(dyn Fn(u64) + Sync)) -> Result<Written>;
}

/// Proposals that together send some pieces.
pub(super) type Candidate = Vec<Box<dyn Proposal>>;

pub(super) fn bytes(candidate: &Candidate) -> u64 {
    candidate.iter().map(|proposal| proposal.bytes()).sum()
}

/// A way with its data, which has no place in the payload yet.
pub(super) enum Written {
    Pack(Pack, View),
    Parity(Parity, View),
    /// The symbols' offsets count from the first of the views, which are each read by the same sites.
    Code(Code, Vec<View>),
}

impl Written {
    pub(super) fn place(self, index: &mut Index, payload: &mut Payload) {
        match self {
            Self::Pack(pack, data) => index.packs.push(Pack { data: payload.push(&data), ..pack }),
            Self::Parity(parity, data) => {
                index.parities.push(Parity { data: payload.push(&data), ..parity })
            }
            Self::Code(mut code, runs) => {
                let start = payload.length();
                runs.iter().for_each(|run| _ = payload.push(run));
                code.stripes
                    .iter_mut()
                    .flat_map(|stripe| &mut stripe.symbols)
                    .for_each(|symbol| symbol.start += start);
                index.codes.push(code);
            }
        }
    }
}
