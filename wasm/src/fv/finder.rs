//! Finds points in a short list that only grows, without searching all of it.

const SLOTS: usize = 256;

/// By a hash of a point's number: the length that the list had when such a point was first sought.
pub struct Finder([u8; SLOTS]);

impl Finder {
    /// For a list that is still empty.
    #[inline(always)]
    pub fn new() -> Self {
        Self([u8::MAX; SLOTS])
    }

    /// The end of the list, in which `point` lies if it is there at all. Each point must be sought before it is added.
    #[inline(always)]
    pub fn tail<'a, T>(&mut self, list: &'a mut [T], point: usize) -> &'a mut [T] {
        let start = &mut self.0[((point as u32).wrapping_mul(0x9e37_79b1) >> 24) as usize];
        *start = usize::from(*start).min(list.len()) as u8;
        &mut list[usize::from(*start)..]
    }
}
