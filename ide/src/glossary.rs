/// What a name after `expect` means.
pub(super) fn meaning(property: &str) -> Option<&'static str> {
    Some(match property {
        "structurally_bounded" => "Bounded from every initial marking.",
        "conservative" => "Some positive weighting of the places keeps the sum of tokens constant.",
        "consistent" => "Some positive numbers of firings of all transitions together change nothing.",
        "bounded" => "No place can grow without limit.",
        "safe" => "No place ever holds more than one token.",
        "deadlock_free" => "At every reachable marking, some transition can fire.",
        "quasi_live" => "Every transition can fire at least once.",
        "live" => "Whatever has happened, every transition can fire again.",
        "reversible" => "Whatever has happened, the initial marking can be reached again.",
        "sound" => "The workflow can always finish, leaves no token behind, and has no dead transition.",
        "ordinary" => "Every arc has weight 1.",
        "homogeneous" => "All consumers of a place need the same number of its tokens.",
        "choice_free" => "Each place has at most one consumer.",
        "wmg_le" => "Each place has at most one producer and at most one consumer.",
        "wmg" => "Weighted marked graph: each place has one producer and one consumer.",
        "marked_graph" => "Each place has one producer and one consumer, and every arc has weight 1.",
        "state_machine" => "Each transition moves one token from one place to one place.",
        "free_choice" => "Transitions that share an input place have the same input places.",
        "asymmetric_choice" => "Where two places share a consumer, one of them has all the consumers of the other.",
        "hfc" => "Homogeneous and free-choice.",
        "hac" => "Homogeneous and asymmetric-choice.",
        "h1s" => "Homogeneous, with at most one shared place.",
        "h1s_wmg_le" => "H1S, and a WMG≤ without its shared place.",
        "workflow" => "One source place, one sink place, and every node on a path between them.",
        _ => return None,
    })
}

#[test]
fn every_property_has_a_meaning() {
    let names = petrel_syntax::VERDICTS.iter().chain(&petrel_syntax::CLASSES);
    assert_eq!(names.filter(|name| meaning(name).is_none()).collect::<Vec<_>>(), Vec::<&&str>::new());
}
