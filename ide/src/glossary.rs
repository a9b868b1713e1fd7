//! What the properties and the keywords mean, for hovers and completion.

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
        "can_finish" => "Whatever has happened, a declared end can still be reached.",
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

/// What a keyword means, where that is not plain. A function that is also a word of `ask` ends in `(`.
pub(super) fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "always" => "The formula holds now, and at every later point of the run. In LTL, G or □.",
        "eventually" => "The formula holds now, or at some later point of the run. In LTL, F or ◇.",
        "next" => "The formula holds one step on. A run that has reached a deadlock stays there. In LTL, X.",
        "until" => "The right side comes to hold, and the left side holds at every point before that. In LTL, U.",
        "implies" => "If the left side holds, so does the right side.",
        "leads_to" => "Whenever the left side holds, the right side holds then or later.",
        "reachable" => "Some run from this marking comes to a point where the formula holds. In CTL, EF.",
        "every_run" => "Each fair run from this marking meets the formula. In CTL, A.",
        "some_run" => "Some fair run from this marking meets the formula. In CTL, E.",
        "deadlock" => "No transition can fire.",
        "initial" => "The marking is the initial one.",
        "final" => {
            "As a statement, it declares a good end, and several add up. In a formula, the marking is such an end."
        }
        "enabled" => "The transition can fire.",
        "fires" => "The transition is what fires next.",
        "live" => "Whatever has happened, the transition can fire again.",
        "all" => "In a formula, it holds for each value of the variable. After fair, each transition on its own.",
        "any" => "In a formula, it holds for some value of the variable. Of transitions, they count as one.",
        "fair" => "Claims pass over the runs that leave the transition enabled for ever without firing it.",
        "strongly" => "Claims pass over the runs that enable the transition again and again, but stop firing it.",
        "let" => "Names a sum of places or a formula, from here to the end of the block.",
        "ask" => "Asks for a number, which the editor shows as a hint.",
        "max" => "The greatest value of the sum at any reachable marking.",
        "min" => "The least value of the sum at any reachable marking.",
        "max(" => "The greatest of some numbers, of a table's entries, or over a range.",
        "min(" => "The least of some numbers, of a table's entries, or over a range.",
        "len" => "How many entries a table has, or how many members an enum.",
        "abs" => "The number without its sign.",
        "module" => "A piece of net with parameters. It sees those, and its file's constants, enums and modules.",
        "part" => "A copy of a module. Its nodes are named with a dot, as in m.busy.",
        "import" => "Brings the modules, enums and constants of another .petri file, but not its net or its claims.",
        "enum" => "Names the numbers from 0 on. As an index, a member prints as its name.",
        _ => return None,
    })
}

#[test]
fn every_property_has_a_meaning() {
    let names = petrel_syntax::VERDICTS.iter().chain(&[petrel_syntax::CAN_FINISH]).chain(&petrel_syntax::CLASSES);
    assert_eq!(names.filter(|name| meaning(name).is_none()).collect::<Vec<_>>(), Vec::<&&str>::new());
}

/// The reader cannot see the analysis, so it has the names of its own. This is where the two meet.
#[test]
fn the_reader_knows_the_properties_and_classes_of_the_analysis() {
    use petrel_analysis::{Class, Property};
    let properties: Vec<_> = Property::ALL.iter().map(|property| property.name()).collect();
    assert_eq!(properties, [&petrel_syntax::VERDICTS[..], &[petrel_syntax::CAN_FINISH]].concat());
    assert_eq!(Vec::from_iter(Class::ALL.iter().map(|class| class.name())), petrel_syntax::CLASSES);
}
