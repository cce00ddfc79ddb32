//! The known answers. No kernel made any: the tests derive each from the definition again.

use seedcount_common::wide::{Bits, FrobeniusRange, Unit, Word};
use std::ops::RangeInclusive;

/// n_1 to n_32, from OEIS A007323.
#[rustfmt::skip]
pub(super) const PUBLISHED: &[u64] = &[
    1, 2, 4, 7, 12, 23, 39, 67, 118, 204, 343, 592, 1001, 1693, 2857, 4806, 8045, 13467, 22464,
    37396, 62194, 103246, 170963, 282828, 467224, 770832, 1270267, 2091030, 3437839, 5646773,
    9266788, 15195070,
];

/// The semigroups whose members below `end` are the sums of `generators`.
pub(super) struct Case {
    pub generators: &'static [u32],
    pub end: u32,
    pub frobenius: RangeInclusive<u32>,
    pub max_genus: u32,
    pub fingerprint: u64,
}

impl Case {
    pub fn unit(&self) -> Unit {
        let mut members = Bits::ONE;
        for number in 1..self.end {
            if self.generators.iter().any(|&step| step <= number && members.has(number - step)) {
                members |= Bits::bit(number);
            }
        }
        let range = FrobeniusRange::new(*self.frobenius.start(), *self.frobenius.end());
        Unit::from_prefix(members, self.end, range.expect("the cases are within the limit"))
            .expect("a monoid's prefix is a semigroup's")
    }
}

const fn case(
    generators: &'static [u32],
    end: u32,
    frobenius: RangeInclusive<u32>,
    max_genus: u32,
    fingerprint: u64,
) -> Case {
    Case { generators, end, frobenius, max_genus, fingerprint }
}

/// Units that any kernel finishes at once.
#[rustfmt::skip]
pub(super) const SMALL: &[Case] = &[
    case(&[11, 17], 37, 61..=67, 47, 0x40b812b0923e9b7c),
    case(&[12, 19, 30], 33, 61..=67, 43, 0x0ffd2ebb8a659e6f),
    case(&[17, 18, 33], 78, 125..=131, 86, 0x50986676aeda50fb),
    case(&[15, 25, 61, 71, 81, 92], 93, 125..=131, 93, 0xb27326d06e174919),
    case(&[19, 28, 37, 92, 110], 129, 189..=195, 115, 0x9c18eb8079ab3760),
    case(&[19, 28, 37, 83, 101, 105], 131, 189..=195, 121, 0xb24457112853ae9c),
    case(&[26, 34, 121, 129, 131, 139, 140, 144, 145, 148, 158], 185,
        251..=255, 151, 0xec670369cefb4e7c),
    case(&[32, 35, 65, 68, 72, 98, 178], 185, 251..=255, 153, 0x397953a95188f2fd),
];

/// Units for the kernels that do not visit each semigroup. Each Frobenius number has one whose
/// lower half is open, and one whose upper half has many relations.
#[rustfmt::skip]
pub(super) const LARGE: &[Case] = &[
    case(&[10], 15, 63..=63, 39, 0x5ed9ca2a2a8fa9a6),
    case(&[11, 32], 33, 63..=63, 52, 0x42d9514946c4e44f),
    case(&[10], 13, 64..=64, 45, 0x1b121d38ea519ed5),
    case(&[17, 20], 33, 64..=64, 49, 0x0700c3ce29fce583),
    case(&[10], 13, 65..=65, 47, 0xa6b3ca191259f307),
    case(&[11, 30], 35, 65..=65, 62, 0xd4e5aa30e523a1cb),
    case(&[30, 33, 35], 36, 127..=127, 66, 0xdc9f665cff767d3c),
    case(&[15, 24, 33, 36, 42], 65, 127..=127, 79, 0x4f4cb3a0a1fe73f9),
    case(&[15, 20], 26, 128..=128, 71, 0xf4b2a5e26fbf55a7),
    case(&[20, 23, 37], 65, 128..=128, 82, 0x95dc702a0f435c35),
    case(&[17, 18], 30, 129..=129, 79, 0xbe5084c27c2c3363),
    case(&[15, 52, 56, 65, 68], 69, 129..=129, 83, 0x65dd8fc52961f061),
    case(&[19, 21], 35, 191..=191, 116, 0xd01cc416a3a6f3d3),
    case(&[22, 30, 72, 78, 84], 97, 191..=191, 113, 0x74b124b5538f9e26),
    case(&[22, 29, 33], 34, 192..=192, 122, 0xea450a79c75aa168),
    case(&[58, 66, 69, 84, 97, 98], 100, 192..=192, 102, 0x0ba0ecd3cde320f4),
    case(&[30, 34, 37], 56, 193..=193, 102, 0x8dfb3ac72a012673),
    case(&[30, 31, 84, 99], 100, 193..=193, 107, 0x33524bcfa20d0241),
    case(&[31, 33, 44], 47, 255..=255, 134, 0x5236c39798273f49),
    case(&[83, 88, 90, 92, 93, 102, 106, 109, 112, 114, 127], 129, 255..=255, 132, 0xde2d36c3691db0e6),
];
