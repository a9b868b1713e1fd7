use petrel_net::{BuildError, Condition, FiringError, Net, NetBuilder, Node, Sequence, Tokens, Transition};

fn net(marking: &[Tokens], transitions: Vec<Transition>) -> Result<Net, BuildError> {
    let mut builder = NetBuilder::new("test");
    marking.iter().for_each(|&tokens| _ = builder.place("p", tokens));
    builder.transitions = transitions;
    builder.build()
}

fn block(times: u64, steps: &[usize]) -> Sequence {
    let mut sequence = Sequence::new();
    sequence.repeat(times, steps.iter().copied().collect());
    sequence
}

#[test]
fn arcs_add_up_and_guards_do_not() {
    let transition =
        Transition::new("t").input(0, 1).input(0, 1).test(0, 3).output(1, 0).inhibitor(1, 4).inhibitor(1, 2);
    let net = net(&[3, 1], vec![transition]).unwrap();
    assert_eq!(net.replay(&[3, 1], &block(1, &[0])), Ok(vec![1, 1]));
    assert!(!net.is_enabled(&[2, 1], 0) && !net.is_enabled(&[3, 2], 0));
    assert!(net.producers(1).is_empty());
}

#[test]
fn an_inhibitor_of_zero_never_holds() {
    assert!(!net(&[0], vec![Transition::new("t").inhibitor(0, 0)]).unwrap().is_enabled(&[0], 0));
}

#[test]
fn bad_numbers_are_refused() {
    assert_eq!(net(&[-1], vec![]), Err(BuildError::Negative(Node::Place(0))));
    assert_eq!(net(&[0], vec![Transition::new("t").input(1, 1)]), Err(BuildError::NoSuchPlace(0)));
    assert_eq!(net(&[0], vec![Transition::new("t").input(0, Tokens::MAX).input(0, 1)]), Err(BuildError::Overflow(0)));
}

#[test]
fn a_count_never_wraps() {
    let net = net(&[Tokens::MAX - 1], vec![Transition::new("t").output(0, 1)]).unwrap();
    assert_eq!(net.replay(net.initial_marking(), &block(1, &[0])), Ok(vec![Tokens::MAX]));
    assert_eq!(net.replay(net.initial_marking(), &block(u64::MAX, &[0])), Err(FiringError::Overflow(0)));
}

#[test]
fn a_block_fires_exactly_where_its_steps_do() {
    let moves = vec![Transition::new("t").input(0, 2).output(1, 1).inhibitor(1, 3), Transition::new("u").output(0, 1)];
    let net = net(&[0, 0], moves).unwrap();
    for (tokens, times) in (0..9).flat_map(|tokens| (1..6).map(move |times| (tokens, times))) {
        let mut nested = block(2, &[1]);
        nested.repeat(times, block(1, &[0, 1]));
        let flat: Sequence = nested.firings().collect();
        assert_eq!(flat.len(), nested.len());
        assert_eq!(net.replay(&[tokens, 0], &nested).ok(), net.replay(&[tokens, 0], &flat).ok());
    }
}

#[test]
fn negation_turns_every_answer_round() {
    let condition = Condition::Any(vec![Condition::exactly(&[1, 2]), Condition::at_least(0, 3)]);
    for (marking, holds) in [([1, 2], true), ([1, 1], false), ([2, 2], false), ([3, 0], true)] {
        assert_eq!((condition.holds(&marking), condition.negated().holds(&marking)), (Some(holds), Some(!holds)));
    }
}
