//! The codec from outside: round trips, locality, faults and the file format.

mod arrivals;
mod cases;
mod faults;
mod format;
mod locality;
mod manifests;
mod round_trips;
mod sizes;
