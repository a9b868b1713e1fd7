//! Random members of the paper's classes. Weights come from a repetition vector and tokens are few, so that live and
//! non-live nets are both common.

use fastrand::Rng;
use petrel_net::{Net, NetBuilder, Transition};

use crate::linear::gcd;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A WMG≤, not always connected or consistent.
    MarkedGraph,
    ChoiceFree,
    /// An H1S-WMG that is strongly connected without its shared place.
    Connected,
    H1sWmg,
    H1s,
    /// Several shared places, with no transition that takes from two.
    Hac,
}

struct Draft {
    rng: Rng,
    builder: NetBuilder,
    rates: Vec<i64>,
    unbalanced: bool,
    generous: bool,
}

impl Draft {
    /// A place that every consumer takes the same from, and that one round of the rates leaves as it was.
    fn place(&mut self, producers: &[usize], consumers: &[usize]) {
        let shares: Vec<_> = producers.iter().map(|_| if self.rng.u8(..5) == 0 { 2 } else { 1 }).collect();
        let made: i64 = producers.iter().zip(&shares).map(|(&t, share)| self.rates[t] * share).sum();
        let taken: i64 = consumers.iter().map(|&t| self.rates[t]).sum();
        let divisor = gcd(made as u64, taken as u64) as i64;
        let (mut give, take) = ((taken / divisor).max(1), (made / divisor).max(1));
        if self.unbalanced && self.rng.u8(..5) == 0 {
            give = (give + self.rng.i64(-1..2)).max(1);
        }
        let enough = give + take * (1 + consumers.len() as i64) / 2;
        let tokens = self.rng.i64(0..enough).max(if self.generous { self.rng.i64(take / 2..=enough) } else { 0 });
        let place = self.builder.place(format!("p{}", self.builder.places.len()), tokens);
        let transitions = &mut self.builder.transitions;
        for (&t, share) in producers.iter().zip(shares) {
            transitions[t] = transitions[t].clone().output(place, give * share);
        }
        consumers.iter().for_each(|&t| transitions[t] = transitions[t].clone().input(place, take));
    }

    fn some(&mut self, count: usize) -> Vec<usize> {
        let mut all: Vec<_> = (0..self.rates.len()).collect();
        self.rng.shuffle(&mut all);
        all.truncate(count);
        all
    }
}

pub fn member(kind: Kind, seed: u64) -> Net {
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(if kind == Kind::Hac { 4..7 } else { 2..6 });
    let fastest = rng.i64(1..4);
    let rates = (0..count).map(|_| rng.i64(1..=fastest)).collect();
    let mut builder = NetBuilder::new("member");
    builder.transitions = (0..count).map(|id| Transition::new(format!("t{id}"))).collect();
    let mut draft = Draft {
        unbalanced: rng.u8(..5) == 0,
        generous: kind == Kind::Hac || rng.bool(),
        rng: rng.fork(),
        builder,
        rates,
    };

    let order = draft.some(count);
    let cut = if kind == Kind::Connected || rng.bool() { count } else { rng.usize(1..count) };
    for ring in [&order[..cut], &order[cut..]] {
        for (turn, &from) in ring.iter().enumerate() {
            if kind == Kind::Connected || rng.u8(..12) != 0 {
                draft.place(&[from], &[ring[(turn + 1) % ring.len()]]);
            }
        }
    }
    let joins = matches!(kind, Kind::ChoiceFree | Kind::H1s | Kind::Hac);
    for _ in 0..rng.usize(..3) + usize::from(kind == Kind::ChoiceFree) {
        let open = kind != Kind::Connected && rng.u8(..12) == 0;
        let producers = draft.some(if open && rng.bool() { 0 } else { 1 + usize::from(joins) });
        let consumers = draft.some(usize::from(!open || producers.is_empty()));
        draft.place(&producers, &consumers);
    }
    let rivals = draft.some(count);
    let groups = match kind {
        Kind::MarkedGraph | Kind::ChoiceFree => vec![],
        Kind::Hac => vec![&rivals[..2], &rivals[2..4]],
        _ => vec![&rivals[..rng.usize(2..=count.min(3))]],
    };
    for consumers in groups {
        let producers = draft.some(rng.usize(1..4));
        draft.place(&producers, consumers);
    }
    draft.builder.build().unwrap()
}

/// The same net with some of its places filled to about `scale`.
pub fn inflated(net: &Net, scale: i64, seed: u64) -> Net {
    let mut rng = Rng::with_seed(seed);
    let fill = |&tokens: &i64| if rng.bool() { tokens } else { tokens * scale + rng.i64(0..1000) };
    net.with_marking(&net.initial_marking().iter().map(fill).collect::<Vec<_>>())
}
