//! Seeded random coloured nets that use the whole grammar of symmetric nets, and their PNML.

use fastrand::Rng;

use super::{
    all, apply, arc, constant, declared_variable, file_with, named_sort, number, place, sort, transition, variable,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Dot,
    Bool,
    /// The numbers from -1 to 1.
    Range,
    /// The letters `a` to `c`.
    Letter,
    /// The partition of the letters into `odd` (a and c) and `even` (b).
    Class,
    /// A letter and a number.
    Pair,
    /// A Boolean, a dot and a pair.
    Nested,
}

use Sort::{Bool, Class, Dot, Letter, Nested, Pair, Range};

impl Sort {
    pub fn factors(self) -> &'static [Sort] {
        match self {
            Pair => &[Letter, Range],
            Nested => &[Bool, Dot, Pair],
            _ => &[],
        }
    }
}

/// In the order of their declarations.
pub const VARIABLES: [(&str, Sort); 8] =
    [("x", Letter), ("i", Range), ("y", Letter), ("j", Range), ("b", Bool), ("k", Class), ("p", Pair), ("d", Dot)];

#[derive(Clone, Debug)]
pub enum Term {
    Variable(usize),
    /// The colour at this position in its sort.
    Constant(Sort, usize),
    Number(i64),
    All(Sort),
    Empty(Sort),
    /// An operator of the standard, or `both` or `swap`, which the file declares.
    Apply(&'static str, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Input,
    Output,
    Test,
    Inhibitor,
    /// TAPAAL's inhibitor arc with this weight.
    Ceiling(i64),
}

#[derive(Debug)]
pub struct Transition {
    pub guard: Option<Term>,
    pub arcs: Vec<(usize, Kind, Term)>,
}

#[derive(Debug)]
pub struct ColouredNet {
    pub places: Vec<(Sort, Term)>,
    pub transitions: Vec<Transition>,
}

struct Maker {
    random: Rng,
    variables: Vec<usize>,
}

pub fn generate(seed: u64) -> ColouredNet {
    let mut maker = Maker { random: Rng::with_seed(seed), variables: Vec::new() };
    let places: Vec<_> = (0..maker.random.usize(1..5))
        .map(|_| {
            let sort = maker.pick(&[Dot, Bool, Range, Range, Letter, Letter, Class, Pair, Pair, Nested]);
            (sort, Term::Apply("add", (0..maker.random.usize(1..4)).map(|_| maker.bag(sort, 0)).collect()))
        })
        .collect();
    let transitions = (0..maker.random.usize(1..4)).map(|_| maker.transition(&places)).collect();
    ColouredNet { places, transitions }
}

impl Maker {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn transition(&mut self, places: &[(Sort, Term)]) -> Transition {
        self.variables = (0..3).map(|_| self.pick(&[0, 0, 1, 1, 2, 3, 4, 5, 6, 7])).collect();
        let guard = self.random.bool().then(|| self.condition(2));
        let arcs = (0..self.random.usize(1..5)).map(|_| {
            let (place, weight) = (self.random.usize(..places.len()), self.random.i64(1..5));
            let rare = self.pick(&[Kind::Test, Kind::Inhibitor, Kind::Ceiling(weight)]);
            let kind =
                self.pick(&[Kind::Input, Kind::Input, Kind::Input, Kind::Output, Kind::Output, Kind::Output, rare]);
            let (sort, depth) = (places[place].0, self.random.usize(..3));
            (place, kind, if matches!(kind, Kind::Ceiling(_)) { Term::All(sort) } else { self.bag(sort, depth) })
        });
        Transition { guard, arcs: arcs.collect() }
    }

    fn colour(&mut self, sort: Sort, depth: usize) -> Term {
        let fitting: Vec<_> = self.variables.iter().copied().filter(|&own| VARIABLES[own].1 == sort).collect();
        match (sort, self.random.u8(..8)) {
            (Letter | Range, 0 | 1) if depth > 0 => {
                Term::Apply(self.pick(&["successor", "predecessor"]), vec![self.colour(sort, depth - 1)])
            }
            (Class, 0..4) if depth > 0 => Term::Apply("partitionelementof", vec![self.colour(Letter, depth - 1)]),
            (Bool, 0 | 1) if depth > 0 => self.condition(depth - 1),
            (_, 0..7) if !fitting.is_empty() => Term::Variable(self.pick(&fitting)),
            (Pair, 0) if depth > 0 => {
                Term::Apply("swap", vec![self.colour(Range, depth - 1), self.colour(Letter, depth - 1)])
            }
            (Pair | Nested, _) => {
                Term::Apply("tuple", sort.factors().iter().map(|&own| self.colour(own, depth)).collect())
            }
            _ => Term::Constant(sort, self.random.usize(..super::interpreter::colours(sort).len())),
        }
    }

    fn number(&mut self, depth: usize) -> Term {
        let sort = self.pick(&[Letter, Range, Pair]);
        match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            0 => Term::Number(self.random.i64(0..3)),
            1 | 2 => self.colour(Range, 0),
            3 => Term::Apply("cardinality", vec![self.bag(sort, depth - 1)]),
            4 => Term::Apply("cardinalityof", vec![self.bag(sort, depth - 1), self.colour(sort, 0)]),
            _ => {
                let operator = self.pick(&["addition", "subtraction", "mult", "div", "mod"]);
                Term::Apply(operator, vec![self.number(depth - 1), self.number(depth - 1)])
            }
        }
    }

    fn condition(&mut self, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        let sort = self.pick(&[Letter, Letter, Range, Pair, Class, Bool]);
        let ordered = self.pick(&[Letter, Range]);
        let (operator, operands) = match self.random.u8(..if depth == 0 { 6 } else { 12 }) {
            0..3 => (self.pick(&["equality", "inequality"]), [(); 2].map(|()| self.colour(sort, depth))),
            3 | 4 => {
                let operator = self.pick(&["lessthan", "lessthanorequal", "greaterthan", "greaterthanorequal"]);
                (operator, [(); 2].map(|()| self.colour(ordered, depth)))
            }
            5 => (self.pick(&["ltp", "gtp"]), [(); 2].map(|()| self.colour(Class, 1))),
            6 => (self.pick(&["lt", "leq", "gt", "geq", "equality"]), [(); 2].map(|()| self.number(depth))),
            7 => (self.pick(&["contains", "equality"]), [(); 2].map(|()| self.bag(sort, inner))),
            8 => return Term::Apply("not", vec![self.condition(inner)]),
            _ => (self.pick(&["and", "and", "or", "imply"]), [(); 2].map(|()| self.condition(inner))),
        };
        Term::Apply(operator, operands.into())
    }

    fn bag(&mut self, sort: Sort, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..if depth == 0 { 8 } else { 18 }) {
            0 if sort != Nested => Term::All(sort),
            0..8 => Term::Apply(
                "numberof",
                vec![Term::Number(self.pick(&[1, 1, 1, 1, 2, 0])), self.colour(sort, depth.max(1))],
            ),
            8 => Term::Empty(sort),
            9 => Term::Apply("scalarproduct", vec![self.number(inner), self.bag(sort, inner)]),
            10 if sort == Letter => Term::Apply("both", vec![self.colour(sort, inner)]),
            10 | 11 if sort == Range => Term::Apply(
                "add",
                vec![Term::Empty(Range), Term::Apply("addition", vec![self.number(inner), Term::Number(1)])],
            ),
            10 | 11 if sort == Pair => Term::Apply("tuple", vec![self.bag(Letter, inner), self.colour(Range, inner)]),
            12 | 13 => Term::Apply("subtract", (0..self.random.usize(2..4)).map(|_| self.bag(sort, inner)).collect()),
            _ => Term::Apply("add", (0..self.random.usize(1..4)).map(|_| self.bag(sort, inner)).collect()),
        }
    }
}

const RANGE: &str = "<finiteintrange start='-1' end='1'/>";

impl Term {
    fn xml(&self) -> String {
        match *self {
            Self::Variable(own) => variable(VARIABLES[own].0),
            Self::Constant(Dot, _) => "<dotconstant/>".to_owned(),
            Self::Constant(Bool, value) => format!("<booleanconstant value='{}'/>", value == 1),
            Self::Constant(Range, value) => {
                format!("<finiteintrangeconstant value='{}'>{RANGE}</finiteintrangeconstant>", value as i64 - 1)
            }
            Self::Constant(Class, value) => constant(["odd", "even"][value]),
            Self::Constant(_, value) => constant(&format!("letter{value}")),
            Self::Number(value) => number(value),
            Self::All(of) => all(&format!("{of:?}")),
            Self::Empty(of) => format!("<empty>{}</empty>", sort(&format!("{of:?}"))),
            Self::Apply(operator, ref operands) => {
                let tag = match operator {
                    "both" | "swap" => format!("useroperator declaration='{operator}'"),
                    "partitionelementof" => format!("{operator} refpartition='Class'"),
                    _ => operator.to_owned(),
                };
                let operands: Vec<_> = operands.iter().map(Self::xml).collect();
                apply(&tag, &operands.iter().map(String::as_str).collect::<Vec<_>>())
            }
        }
    }
}

fn declarations() -> String {
    let letters: String =
        (0..).zip("abc".chars()).map(|(at, name)| format!("<feconstant id='letter{at}' name='{name}'/>")).collect();
    let product = |of: Sort| {
        let factors: String = of.factors().iter().map(|factor| sort(&format!("{factor:?}"))).collect();
        named_sort(&format!("{of:?}"), &format!("<productsort>{factors}</productsort>"))
    };
    let operator = |id: &str, parameters: &[(&str, &str)], body: String| {
        let parameters: String = parameters.iter().map(|(id, of)| declared_variable(id, of)).collect();
        format!("<namedoperator id='{id}'><parameter>{parameters}</parameter><def>{body}</def></namedoperator>")
    };
    let [a, b, c] = ["letter0", "letter1", "letter2"].map(constant);
    let classes = format!(
        "<partitionelement id='odd'>{a}{c}</partitionelement><partitionelement id='even'>{b}</partitionelement>"
    );
    let own = variable("own");
    [
        product(Nested),
        product(Pair),
        named_sort("Dot", "<dot/>"),
        named_sort("Bool", "<bool/>"),
        named_sort("Range", RANGE),
        named_sort("Letter", &format!("<cyclicenumeration>{letters}</cyclicenumeration>")),
        format!("<partition id='Class'>{}{classes}</partition>", sort("Letter")),
        VARIABLES.map(|(id, of)| declared_variable(id, &format!("{of:?}"))).concat(),
        operator("both", &[("own", "Letter")], apply("add", &[&own, &apply("successor", &[&own])])),
        operator("swap", &[("m", "Range"), ("n", "Letter")], apply("tuple", &[&variable("n"), &variable("m")])),
    ]
    .concat()
}

impl ColouredNet {
    pub fn pnml(&self) -> String {
        let places = self.places.iter().enumerate();
        let mut nodes: Vec<_> =
            places.map(|(at, (of, marking))| place(&format!("p{at}"), &format!("{of:?}"), &marking.xml())).collect();
        for (at, own) in self.transitions.iter().enumerate() {
            let id = format!("t{at}");
            nodes.push(transition(&id, &own.guard.as_ref().map_or(String::new(), Term::xml)));
            for (place, kind, tokens) in &own.arcs {
                let (place, tokens) = (format!("p{place}"), tokens.xml());
                let typed = |attributes: &str| arc(&place, &id, &tokens).replace("<arc", &format!("<arc {attributes}"));
                nodes.push(match kind {
                    Kind::Input => typed(""),
                    Kind::Output => arc(&id, &place, &tokens),
                    Kind::Test => typed("type='read'"),
                    Kind::Inhibitor => typed("type='inhibitor'"),
                    Kind::Ceiling(weight) => typed(&format!("type='tapnInhibitor' weight='{weight}'")),
                });
            }
        }
        file_with(&declarations(), &nodes)
    }
}
