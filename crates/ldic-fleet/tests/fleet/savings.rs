//! How short a bundle is, and how little of it a site reads.

use fastrand::Rng;

use crate::fleet::{Fleet, noise, tree};

#[test]
fn ten_sites_need_little_more_than_the_neediest() {
    let fleet = Fleet::lacking(1, 10, 300, 60_000);
    let bundle = fleet.pack("1");
    let lacks = |site: usize| -> u64 {
        let lacking = fleet.library.iter().filter(|file| !fleet.sites[site].0.contains_key(file.0));
        lacking.map(|file| file.1.len() as u64).sum()
    };
    let most = (0..10).map(lacks).max().unwrap();
    assert_eq!((bundle.lower_bound_bytes, bundle.bundle_bytes), (most, fleet.bytes().len() as u64));
    assert!(bundle.bundle_bytes - bundle.index_bytes <= most + most * 3 / 100);
    assert!(bundle.index_bytes < most / 20);
    for (number, site) in bundle.sites.iter().enumerate() {
        assert_eq!(site.lacks_bytes, lacks(number));
        assert_eq!(site.reads_bytes, site.lacks_bytes + site.index_bytes);
        assert_eq!(fleet.update(number, fleet.source()).bytes_read, site.reads_bytes);
        let again = fleet.update(number, fleet.source());
        assert_eq!((again.bytes_read, again.files_written), (site.index_bytes, 0));
    }
}

#[test]
fn an_older_version_is_side_information() {
    let mut rng = Rng::with_seed(2);
    let new = noise(&mut rng, 3_000_000);
    let older = |site: usize| {
        let mut old = new.clone();
        old.splice(site * 400_000..site * 400_000 + 100, noise(&mut rng, site * 40));
        tree([("disk.img", &old)])
    };
    let fleet = Fleet::new(tree([("disk.img", &new)]), (1..7).map(older).collect());
    assert!(fleet.pack("1").bundle_bytes < 70_000);
    (0..6).for_each(|site| assert_eq!(fleet.update(site, fleet.source()).files_written, 1));
}

#[test]
fn renamed_swapped_and_repeated_content_is_not_sent() {
    let mut rng = Rng::with_seed(3);
    let [a, b, c] = [(); 3].map(|()| noise(&mut rng, 200_000));
    let library = tree([("a", &a), ("b", &b), ("c", &c), ("c2", &c), ("zeros", &[0; 5 << 20])]);
    let fleet = Fleet::new(library, vec![tree([("a", &b), ("b", &a), ("moved/c", &c)])]);
    assert_eq!(fleet.pack("1").sites[0].lacks_bytes, 64 << 10);
    assert_eq!(fleet.update(0, fleet.source()).files_written, 5);
}

#[test]
fn a_wider_locality_shortens_a_cycle_as_the_paper_says() {
    let mut rng = Rng::with_seed(4);
    let [a, b, c] = [(); 3].map(|()| noise(&mut rng, 90_000));
    let sites = vec![tree([("b", &b)]), tree([("c", &c)]), tree([("a", &a)])];
    let mut fleet = Fleet::new(tree([("a", &a), ("b", &b), ("c", &c)]), sites);
    fleet.sites.iter_mut().zip(["a", "b", "c"]).for_each(|(site, want)| site.1.push(want.into()));
    for (locality, rate, reads) in [("1", 270_000, 90_000), ("4/3", 180_000, 120_000)] {
        (0..3).for_each(|site| fleet.reset(site));
        let bundle = fleet.pack(locality);
        assert_eq!(
            (bundle.bundle_bytes - bundle.index_bytes, bundle.lower_bound_bytes),
            (rate, rate)
        );
        for (number, site) in bundle.sites.iter().enumerate() {
            assert_eq!(fleet.update(number, fleet.source()).bytes_read, reads + site.index_bytes);
        }
    }
}

#[test]
fn any_fleet_is_updated_within_its_locality() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let mut fleet = Fleet::mixed(seed, rng.usize(1..6), rng.usize(..25), 150_000);
        for site in &mut fleet.sites {
            site.1.extend((0..3).filter(|_| rng.u8(..3) == 0).map(|folder| format!("d{folder}")));
        }
        let locality = 1 + seed % 2;
        let bundle = fleet.pack(&locality.to_string());
        let symbols = bundle.bundle_bytes - bundle.index_bytes;
        assert!((bundle.lower_bound_bytes..=bundle.plain_bytes).contains(&symbols), "seed {seed}");
        for (number, site) in bundle.sites.iter().enumerate() {
            let read = fleet.update(number, fleet.source()).bytes_read;
            assert!(read <= site.reads_bytes, "seed {seed}");
            assert!(
                site.reads_bytes - site.index_bytes <= locality * site.lacks_bytes,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_site_that_wants_little_reads_little_of_the_index() {
    let mut fleet = Fleet::lacking(5, 4, 600, 3000);
    fleet.sites[0] = (tree([]), vec!["d2/f599".into()]);
    fleet.reset(0);
    let bundle = fleet.pack("1");
    assert!(bundle.sites[0].index_bytes * 10 < bundle.sites[1].index_bytes);
    assert_eq!(fleet.update(0, fleet.source()).files_written, 1);
}
