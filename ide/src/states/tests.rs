use petrel_syntax::draw::Fate;
use petrel_syntax::{Format, ReadOptions, read};

use super::*;

fn view(text: &str, most: usize) -> (Net, View) {
    let (net, mut limits) = (read(text, Format::Petri, &ReadOptions::default()).net.unwrap(), Limits::default());
    (limits.time, limits.work) = (None, Some(100_000_000));
    let view = View::of(&net, most, &limits);
    (net, view)
}

fn spots(net: &Net, chart: &Chart) -> Vec<(String, Fate)> {
    chart.spots.iter().map(|spot| (chart.parts(net, spot).join(" "), spot.fate)).collect()
}

const FATES: &str = "place start = 1, gone, a, b
    trans quit: start -> 2*gone; trans go: start -> 5*a; trans there: a -> b; trans back: b -> a";

#[test]
fn dead_markings_and_terminal_components_stand_out() {
    let (net, view) = view(FATES, 8);
    assert_eq!(summary(&view.counts), "8 markings, 1 of them dead, and 12 firings");
    let chart = view.chart.unwrap();
    let expected = [("start", Fate::Open), ("2·gone", Fate::Dead), ("5·a", Fate::Terminal), ("4·a b", Fate::Terminal)];
    assert_eq!(spots(&net, &chart)[..4], expected.map(|(name, fate)| (name.to_owned(), fate)));
    assert_eq!((chart.kind, chart.links.len(), chart.note()), (Kind::Reachability, 12, None));
}

#[test]
fn a_larger_graph_is_shown_by_its_components_and_each_run_leads_to_its_spot() {
    let (net, view) = view(FATES, 7);
    let chart = view.chart.unwrap();
    assert_eq!((chart.kind, &spots(&net, &chart)[2]), (Kind::Components, &("6 markings".to_owned(), Fate::Terminal)));
    for (index, spot) in chart.spots.iter().enumerate() {
        assert_eq!(chart.find(&net.replay(net.initial_marking(), spot.run.as_ref().unwrap()).unwrap()), Some(index));
    }
    assert_eq!((chart.find(&[0, 0, 2, 3]), chart.find(&[0, 0, 2, 2])), (Some(2), None));
    assert_eq!(self::view(FATES, 1).1.chart.err().unwrap(), "8 markings in 3 components are too many to read");
}

#[test]
fn an_unbounded_net_gets_omega_or_the_reason_why_not() {
    let (net, view) = view("place on = 1, pile; trans add: on -> on + pile", 8);
    assert_eq!(summary(&view.counts), "endlessly many markings, none of them dead");
    assert_eq!(spots(&net, &view.chart.unwrap())[1].0, "on ω·pile");
    let guarded = self::view("place pile, a = 1; trans add: -> pile; trans rest: a -> if pile < 3", 8).1;
    assert!(guarded.chart.err().unwrap().starts_with("pile grows without limit and inhibits rest"));
}

#[test]
fn a_huge_count_is_rounded_in_a_sentence() {
    let (_, view) = view("for i in 0..100 { place a[i] = 1, b[i]; trans t[i]: a[i] -> b[i] }", 8);
    assert!(
        summary(&view.counts).starts_with("about 1.2 × 10^30 markings, 1 of them dead"),
        "{}",
        summary(&view.counts)
    );
    assert!(view.chart.err().unwrap().contains("too many to draw"));
}
