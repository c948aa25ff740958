//! The resource elements of one occasion: scrambling, mapping and noise.
//!
//! Each end maps and scrambles for its own codebook size, so what a mismatch does follows from
//! where the symbols land. Noise has variance 1 on each axis.

use rand::{Rng as _, RngExt};
use rand_distr::StandardNormal;

use super::level;
use super::resource::{Area, BITS_PER_ELEMENT, Resource};
use crate::random::Rng;

type Symbol = [f32; BITS_PER_ELEMENT];

/// What the UE puts on the air.
#[derive(Debug, Clone, Copy)]
pub(super) struct Signal<'a> {
    pub resource: &'a Resource,
    pub payload_bits: usize,
    pub coded: &'a [bool],
    /// The square root of a symbol's Es/N0.
    pub amplitude: f32,
}

#[derive(Debug, Clone, Copy)]
enum Element {
    /// Holds none of the UE's HARQ-ACK, and has not been read.
    Vacant,
    Sent(Symbol),
    /// With its noise, which stays the same for every size that the gNB tries.
    Received(Symbol),
}

/// What vacant elements hold besides noise.
#[derive(Debug, Clone, Copy, Default)]
enum Background {
    #[default]
    Silence,
    /// PUSCH data of this amplitude.
    Data(f32),
    /// Format 3 through an inverse DFT of the wrong size, taken as Gaussian with this deviation.
    Smear(f32),
}

#[derive(Debug, Clone, Default)]
pub(super) struct Air {
    /// The area that `elements` shows.
    area: Option<Area>,
    elements: Vec<Element>,
    background: Background,
    /// Drawn anew for each occasion, which averages over RNTIs.
    scrambling: Vec<u64>,
}

impl Air {
    pub fn start_occasion(&mut self) {
        self.area = None;
        self.scrambling.clear();
    }

    /// Replaces `soft` with what a gNB descrambles when it looks for `payload_bits` on `resource`.
    pub fn receive(
        &mut self,
        signal: Option<Signal>,
        resource: &Resource,
        payload_bits: usize,
        rng: &mut Rng,
        soft: &mut Vec<f32>,
    ) {
        if self.area != Some(resource.area) {
            self.show(resource.area, signal, rng);
        }
        soft.clear();
        for (index, &position) in resource.elements.iter().enumerate() {
            let [i, q] = self.read(position, rng);
            let signs = self.scrambling(resource, payload_bits, index, rng);
            soft.extend([i * signs[0], q * signs[1]]);
        }
    }

    /// Lays out whatever part of `signal` falls in `area`.
    fn show(&mut self, area: Area, signal: Option<Signal>, rng: &mut Rng) {
        self.area = Some(area);
        self.elements.clear();
        self.background = Background::Silence;
        let Some(Signal {
            resource,
            payload_bits,
            coded,
            amplitude,
        }) = signal
        else {
            return;
        };
        self.background = match (resource.area, area) {
            (Area::Pusch, Area::Pusch) => Background::Data(amplitude),
            (
                Area::Format3 { set, prbs: sent },
                Area::Format3 {
                    set: other,
                    prbs: read,
                },
            ) if set == other && sent != read => {
                Background::Smear(amplitude * (sent.min(read) as f32 / read as f32).sqrt())
            }
            _ => Background::Silence,
        };
        if resource.area != area {
            return;
        }
        let (symbols, _) = coded.as_chunks::<BITS_PER_ELEMENT>();
        for (index, (&position, bits)) in resource.elements.iter().zip(symbols).enumerate() {
            let signs = self.scrambling(resource, payload_bits, index, rng);
            let symbol = [0, 1].map(|axis| amplitude * level(bits[axis]) * signs[axis]);
            *self.element(position) = Element::Sent(symbol);
        }
    }

    fn read(&mut self, position: usize, rng: &mut Rng) -> Symbol {
        let clean = match (*self.element(position), self.background) {
            (Element::Received(symbol), _) => return symbol,
            (Element::Sent(symbol), _) => symbol,
            (Element::Vacant, Background::Silence) => [0.0; 2],
            (Element::Vacant, Background::Data(size)) => [size; 2].map(|a| a * level(rng.random())),
            (Element::Vacant, Background::Smear(size)) => [size; 2].map(|a| a * normal(rng)),
        };
        let received = clean.map(|axis| axis + normal(rng));
        self.elements[position] = Element::Received(received);
        received
    }

    fn element(&mut self, position: usize) -> &mut Element {
        if position >= self.elements.len() {
            self.elements.resize(position + 1, Element::Vacant);
        }
        &mut self.elements[position]
    }

    /// The signs that scramble symbol `index`. PUCCH is scrambled before mapping and PUSCH after
    /// multiplexing, where a single bit uses one sign twice (TS 38.211 6.3.1.1, placeholder "y").
    fn scrambling(
        &mut self,
        resource: &Resource,
        payload_bits: usize,
        index: usize,
        rng: &mut Rng,
    ) -> Symbol {
        let on_pusch = resource.area == Area::Pusch;
        let first = BITS_PER_ELEMENT
            * if on_pusch {
                resource.elements[index]
            } else {
                index
            };
        let second = first + usize::from(!(on_pusch && payload_bits == 1));
        while self.scrambling.len() <= first / 64 {
            self.scrambling.push(rng.next_u64());
        }
        let word = self.scrambling[first / 64];
        [first, second].map(|bit| level(word >> (bit % 64) & 1 == 1))
    }
}

fn normal(rng: &mut Rng) -> f32 {
    rng.sample(StandardNormal)
}
