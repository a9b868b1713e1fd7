use serde_json::{Value, json};

use crate::client::Client;
use crate::fixture::{PHILOSOPHERS, POOL, assert_has, petri, string, stuck_pool, tina, unhurried};

const NONE: [&str; 0] = [];
/// `spin` keeps it from a deadlock.
const STARVING: &str = "place a = 1, b, c = 1\ntrans once: a -> b\ntrans spin: c -> c\n";
const WORKFLOW: &str = "place i = 1, busy, o\ntrans begin: i -> busy\ntrans finish: busy -> o\n";

#[test]
fn the_pool_is_live_until_a_cabin_goes() {
    let mut pool = petri(POOL);
    assert_eq!(pool.message("summary"), "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible");
    assert_eq!(pool.slice(&pool.diagnostic("summary")["range"]), "net pool");
    assert_eq!(pool.diagnostic("summary")["data"]["verdicts"]["live"], true);
    assert_eq!(pool.findings(), NONE);

    pool.replace(&stuck_pool());
    assert_eq!(pool.findings(), ["deadlock on Cabins"]);
    assert_has(
        pool.message("deadlock"),
        &[
            "the net can get stuck after 50 steps: Cabins is taken by GetK, and GetK2 waits for it",
            "leaves WaitBag = 5 and InBath = 10",
            "\nnote: circular wait: WaitBag holds Cabins and waits for Bags; InBath holds",
        ],
    );
    let related = pool.diagnostic("deadlock")["relatedInformation"].as_array().unwrap();
    let blamed: Vec<_> = related.iter().map(|item| pool.slice(&item["location"]["range"])).collect();
    assert_eq!(blamed, ["Bags"]);
}

#[test]
fn a_text_with_errors_has_no_verdicts() {
    let mut pool = petri(&stuck_pool());
    pool.replace(&stuck_pool().replace("Entered + Cabins", "Entered + Cabin"));
    assert_eq!(pool.findings(), ["undeclared on Cabin"]);
    assert_eq!(pool.diagnostics.len(), 1);
}

#[test]
fn one_cause_gets_one_diagnostic() {
    let mut net = petri(STARVING);
    assert_eq!(net.findings(), ["not-live on a"]);
    net.replace("place a, b, c = 1, d\ntrans second: b -> d\ntrans first: a -> b\ntrans spin: c -> c");
    assert_eq!(net.findings(), ["dead-transition on first"]);
    assert_has(net.message("dead-transition"), &["no token is ever put in a", "so second cannot fire either"]);
    net.replace("place a, b\ntrans go: a -> b\ntrans back: b -> a");
    assert_eq!(net.findings().len(), 1);
    assert_has(net.message("deadlock"), &["nothing can fire"]);
    net.replace("place queue\ntrans put: -> queue\ntrans get: queue ->");
    assert_eq!(net.findings(), ["unbounded on queue"]);
}

#[test]
fn mild_findings_are_information() {
    let mut net = petri("place a = 2, b\ntrans go: a -> b\ntrans back: 2*b -> a + b");
    assert_eq!(net.findings(), ["not-reversible on go"]);
    assert_eq!(net.diagnostic("not-reversible")["severity"], 3);
    net.replace("place a = 1, grows\ntrans spin: a -> a\ntrans big: 2*a -> 2*a + grows\nexpect not quasi_live");
    assert_eq!(net.findings(), ["not-structurally-bounded on grows"]);
}

#[test]
fn what_the_author_expects_draws_no_warning() {
    let mut net = petri(&format!("{PHILOSOPHERS}expect not deadlock_free"));
    assert_eq!(net.findings(), NONE);
    assert_eq!(net.replace(&format!("{STARVING}expect not live")).findings(), NONE);
    assert_eq!(net.replace("place q\ntrans put: -> q\ntrans get: q ->\nexpect not bounded").findings(), NONE);
    assert_eq!(
        net.replace(&format!("{STARVING}expect not safe")).findings(),
        ["not-live on a", "expectation on not safe"]
    );
}

#[test]
fn a_failed_claim_is_an_error_with_its_cause() {
    let mut net = petri(&format!("{POOL}expect live, free_choice"));
    assert_eq!(net.findings(), ["expectation on free_choice"]);
    assert_eq!(net.diagnostic("expectation")["severity"], 1);
    assert_has(net.message("expectation"), &["GetK and GetK2 share Cabins, but only GetK needs Entered"]);

    net.replace(&format!("{POOL}expect always InBath <= 10, reachable InBath == 10, always WaitBag < 2, sound"));
    assert_eq!(net.findings(), ["expectation on always WaitBag < 2", "expectation on sound"]);
    assert_has(net.message("expectation"), &["the condition is false after", "there, WaitBag = "]);

    net.replace(&PHILOSOPHERS.replace("\n}", "\n expect always eat[i] == 0\n}\nexpect not live"));
    assert_eq!(net.findings(), ["expectation on always eat[i] == 0"]);
    assert_has(net.message("expectation"), &["2 other turns"]);
}

#[test]
fn a_workflow_is_judged_by_soundness() {
    let mut net = petri(WORKFLOW);
    assert_eq!(net.findings(), NONE);
    assert_eq!(net.diagnostic("summary")["data"]["verdicts"]["sound"], true);

    net.replace(&WORKFLOW.replace("i = 1", "i"));
    assert_eq!(net.findings(), ["deadlock on i"]);
    assert_eq!(net.diagnostic("summary")["data"]["verdicts"]["sound"], true);

    let choice_then_join = "place i = 1, a, b, o\ntrans x: i -> a\ntrans y: i -> b\ntrans join: a + b -> o\n";
    let codes = net.replace(choice_then_join).diagnostics.iter().map(|found| &found["code"]);
    assert_eq!(json!(codes.collect::<Vec<_>>()), json!(["summary", "unsound"]));
    assert_eq!(net.replace(&format!("{choice_then_join}expect not sound")).findings(), NONE);
}

#[test]
fn an_unsound_workflow_says_who_waits_for_what() {
    let net = petri("place i = 1, a, b, o\ntrans x: i -> a\ntrans y: i -> b\ntrans join: a + b -> o\n");
    assert_eq!(net.findings(), ["unsound on join"]);
    assert_has(net.message("unsound"), &["join has ", " but waits for ", "would lead to it, but lost i to "]);
}

#[test]
fn a_long_run_is_told_to_its_end_and_once() {
    let ring = "place p[0] = 1\nfor i in 0..75 { place p[i + 1]; trans t[i]: p[i] -> p[i + 1] }\n";
    let longer = petri(&(ring.replace("75", "300") + "trans again: 2*p[300] -> p[0]"));
    assert_has(longer.message("deadlock"), &["t[14] … t[285]", "t[299] (300 steps in all); `petrel trace` prints"]);
    let net = petri(&format!("{ring}trans again: 2*p[75] -> p[0]\nexpect deadlock_free"));
    assert_has(net.message("deadlock"), &["t[0] t[1] t[2]", "t[73] t[74]\nnote: that leaves p[75] = 1"]);
    assert_has(net.message("expectation"), &["note: the same steps as for the warning on line "]);
}

#[test]
fn nodes_of_one_loop_share_a_diagnostic_and_many_are_capped() {
    let mut net = petri("for i in 0..500 { place p[i] }");
    assert_eq!(net.findings(), ["isolated on p[i]"]);
    assert_has(net.message("isolated"), &["p[6] and 493 more have no arcs"]);
    net.replace(&(0..80).map(|index| format!("place p{index}\n")).collect::<String>());
    assert_eq!(net.findings().len(), 50);
    assert_eq!(net.diagnostics.last().unwrap()["message"], "p49 has no arcs (and 30 more like this)");
    assert_eq!(net.replace("").findings(), NONE);
}

#[test]
fn tina_files_get_verdicts_and_a_word_on_time() {
    let mut net = tina("pl a (1)\r\ntr go [1,2] a -> b\r\ntr back b -> a\r\n");
    assert_has(net.message("summary"), &["marked graph", " · live · reversible · ", "interval"]);
    assert_eq!(net.replace("pl a (1)\ntr go a -> a {é 😀}\ntr eat {é 😀} ->").findings(), ["unbounded on {é 😀}"]);
    assert!(!net.message("unbounded").contains("untimed"));
    assert_has(net.replace("tr put [1,2] -> a\ntr eat [0,1] a ->").message("unbounded"), &["about the untimed net"]);
}

#[test]
fn a_long_text_shows_its_syntax_errors_before_the_others() {
    let text = format!("# {}\nplace a = 1\ntrans t: a -> a\n", "padding ".repeat(3000));
    let slow_and_wrong = "place +\ntrans u: nowhere -> a\nfor i in 0..50000 { place p[i] }\n";
    let codes = |found: Vec<Value>| found.iter().map(|one| string(&one["code"])).collect::<Vec<_>>().join(" ");
    let (mut client, uri) = (Client::start(json!({}), unhurried()), "file:///long.petri");
    client.open(uri, "");
    // On a busy machine the whole text may have been read before the first errors could be sent.
    let comes_early = |round: i64| {
        client.change(uri, 2 * round, json!({"text": text}));
        client.settled(uri, 2 * round);
        client.change(uri, 2 * round + 1, json!({"text": text.clone() + slow_and_wrong}));
        let is_early = codes(client.published(uri, 2 * round + 1)) == "syntax";
        is_early && codes(client.published(uri, 2 * round + 1)) == "syntax undeclared"
    };
    assert!((1..20).any(comes_early));
}
