use fastrand::Rng;
use petrel_net::{Formula, Marking};

use super::*;
use crate::testing::{budget, limits, net, pool, random_net, seeds};
use crate::{Options, Question, analyse};

/// Up to so many steps at random, and where they end.
fn walk(net: &Net, steps: usize, until: &dyn Fn(&[Tokens]) -> bool, seed: u64) -> (Sequence, Marking) {
    let (mut rng, mut marking, mut sequence) = (Rng::with_seed(seed), net.initial_marking().to_vec(), Sequence::new());
    for _ in 0..steps {
        let next = rng.choice(net.enabled(&marking).collect::<Vec<_>>()).filter(|_| !until(&marking));
        let Some(transition) = next else { break };
        net.fire(&mut marking, transition).unwrap();
        sequence.push(transition);
    }
    (sequence, marking)
}

fn block(times: u64, steps: &[usize]) -> Sequence {
    let mut sequence = Sequence::new();
    sequence.repeat(times, steps.iter().copied().collect());
    sequence
}

#[test]
fn any_way_to_fill_the_pool_becomes_one_block() {
    let net = pool(15, 10, 6);
    let in_bath = net.places().iter().position(|place| place.name == "InBath").unwrap();
    let is_full = |marking: &[Tokens]| marking[in_bath] == 10;
    let walks = (0..40).map(|seed| walk(&net, 2000, &is_full, seed)).filter(|(_, end)| is_full(end));
    let tidy: Vec<_> = walks.map(|(jumbled, _)| shortened(&net, &jumbled, &is_full, &budget(u64::MAX))).collect();
    assert!(tidy.len() >= 5, "{}", tidy.len());
    assert_eq!(tidy, vec![block(10, &[0, 1, 2, 3]); tidy.len()]);
}

#[test]
fn claims_and_questions_get_tidy_runs_at_any_size() {
    for bags in [10, 300] {
        let net = pool(bags + 5, bags, 6);
        let in_bath = net.places().iter().position(|place| place.name == "InBath").unwrap();
        let claim = Formula::every_run(Formula::always(Formula::Holds(Condition::at_most(in_bath, bags - 1))));
        let questions = vec![Question::Holds(claim), Question::Most(Sum::new(vec![(in_bath, 1)], 0))];
        let options = Options { questions, shorten: true, threads: 1, ..Options::only(&[], &limits(1 << 30)) };
        let answers = analyse(&net, &options).answers;
        let expected = Evidence::Run { sequence: block(bags as u64, &[0, 1, 2, 3]) };
        assert_eq!(answers[0].verdict().unwrap().evidence, expected);
        assert_eq!(answers[1].amount().unwrap().evidence, expected);
    }
}

#[test]
fn each_process_is_followed_to_its_end_where_that_blocks_no_other() {
    let net = net("a=1 b=1 key=1; a1: a -> a2; a2: a2 key -> a3; b1: b -> b2; b2: b2 ?key -> b3");
    let tidy = tidied(&net, net.initial_marking(), Sequence::from_iter([0, 2, 3, 1]), &budget(u64::MAX));
    // To follow `a` at once would take the key that `b` has yet to see.
    assert_eq!(tidy.firings().collect::<Vec<_>>(), [0, 2, 3, 1]);
    let free = self::net("a=1 b=1; a1: a -> a2; a2: a2 -> a3; b1: b -> b2; b2: b2 -> b3");
    let tidy = tidied(&free, free.initial_marking(), Sequence::from_iter([2, 0, 3, 1]), &budget(u64::MAX));
    assert_eq!(tidy.firings().collect::<Vec<_>>(), [0, 1, 2, 3]);
}

#[test]
fn a_tidied_walk_ends_where_it_did_and_is_no_harder_to_read() {
    let mut bettered = 0;
    for seed in seeds(300) {
        let net = random_net(seed);
        let (jumbled, end) = walk(&net, 40, &|_| false, seed);
        let tidy = tidied(&net, net.initial_marking(), jumbled.clone(), &budget(u64::MAX));
        assert_eq!((end_of(&net, &tidy), tidy.len()), (Ok(end.clone()), jumbled.len()), "seed {seed}");
        let folded = written_size(&compress(&jumbled.firings().collect::<Vec<_>>()));
        assert!(written_size(&tidy) <= folded, "seed {seed}");
        bettered += usize::from(written_size(&tidy) < folded);
        let short = shortened(&net, &jumbled, &|marking| marking == end, &budget(u64::MAX));
        assert!(end_of(&net, &short) == Ok(end) && short.len() <= jumbled.len(), "seed {seed}");
    }
    assert!(bettered > 50, "{bettered}");
}
