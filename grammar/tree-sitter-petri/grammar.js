// @ts-check
// The `.petri` language of docs/language.md. test.sh compares this grammar with Petrel's own parser.

/** A line that ends in this token goes on. @param {GrammarSymbols<string>} $ @param {string} token */
const continued = ($, token) => seq(token, optional($._breaks));

/** @param {GrammarSymbols<string>} $ @param {RuleOrLiteral} item @param {string} separator */
const list = ($, item, separator) => seq(item, repeat(seq(continued($, separator), item)));

/** @param {GrammarSymbols<string>} $ @param {string} open @param {RuleOrLiteral} inner @param {string} close */
const enclosed = ($, open, inner, close) => seq(continued($, open), inner, optional($._breaks), close);

/** A statement without a block needs a line end or `;` before the next. @param {GrammarSymbols<string>} $ @param {Rule} simple @param {Rule[]} more */
const statements = ($, simple, ...more) =>
  seq(repeat(choice($._end, seq(simple, $._end), $.for_statement, $.if_statement, ...more)), optional(simple));

/** @param {number} level @param {Rule} operand @param {RuleOrLiteral} operator */
const binary = (level, operand, operator) =>
  prec.left(level, seq(field('left', operand), operator, field('right', operand)));

const PREFIXES = ['always', 'eventually', 'next', 'reachable', 'every_run', 'some_run'];
const MARKINGS = ['deadlock', 'initial', 'final'];
const CALLS = ['sum', 'all', 'any', 'enabled', 'fires', 'live'];
const FUNCTIONS = ['len', 'min', 'max', 'abs'];
const INFIXES = ['until', 'implies', 'leads_to'];

/** Keywords that are names wherever a name fits. @param {GrammarSymbols<string>} $ @param {string[]} words */
const asNames = ($, words) => words.map((word) => alias(word, $.identifier));

module.exports = grammar({
  name: 'petri',

  extras: ($) => [/[ \t\v\f\u0085\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]/, $.comment],

  word: ($) => $.identifier,

  reserved: {
    global: () => ['net', 'const', 'place', 'trans', 'for', 'in', 'if', 'else', 'and', 'or', 'not', 'expect'],
  },

  conflicts: ($) => [
    // After `}` and a line end, only the next word tells whether an `else` follows.
    [$.if_statement],
    // A word of a claim may be a keyword, a `let` or the start of a comparison, and only later words tell.
    [$._name, $.definition_name],
    [$._name, $.marking],
    [$._name, $.fair_statement],
    [$._name, $.temporal],
    [$.temporal, $.definition_name],
    [$.claim, $.definition_name],
    // After a comma, only the next word tells whether the kind of the parameters changes.
    [$.place_parameters],
    [$.trans_parameters],
    [$.const_parameters],
  ],

  rules: {
    source_file: ($) => statements($, choice($.net_statement, $.import_statement, $._simple_statement), $.module_statement),
    block: ($) => seq('{', statements($, $._simple_statement), '}'),
    _simple_statement: ($) =>
      choice(
        $.const_statement,
        $.enum_statement,
        $.part_statement,
        $.place_statement,
        $.trans_statement,
        $.expect_statement,
        $.fair_statement,
        $.final_statement,
        $.let_statement,
        $.ask_statement,
      ),
    _end: ($) => choice($._break, ';'),
    _breaks: ($) => repeat1($._break),
    _break: () => /[\r\n]/,

    net_statement: ($) => seq('net', field('name', $._name)),

    import_statement: ($) => seq('import', field('path', $.quoted_name)),

    module_statement: ($) => seq('module', field('name', $._name), optional($.parameters), field('body', $.block)),
    parameters: ($) =>
      seq(
        continued($, '('),
        optional(
          seq(list($, choice($.place_parameters, $.trans_parameters, $.const_parameters), ','), optional($._breaks)),
        ),
        ')',
      ),
    place_parameters: ($) => seq('place', list($, $._name, ',')),
    trans_parameters: ($) => seq('trans', list($, $._name, ',')),
    const_parameters: ($) => seq('const', list($, $._name, ',')),

    part_statement: ($) => seq('part', list($, $.part, ',')),
    part: ($) => seq(field('name', $.reference), '=', field('value', $.instance)),
    instance: ($) => seq(field('module', $._name), optional($.arguments)),
    arguments: ($) => seq(continued($, '('), optional(seq(list($, $._value, ','), optional($._breaks))), ')'),

    enum_statement: ($) => seq('enum', field('name', $._name), '=', field('members', $.members)),
    members: ($) => list($, $._name, ','),

    const_statement: ($) => seq('const', list($, $.constant, ',')),
    constant: ($) => seq(field('name', $._name), '=', field('value', $._value)),
    _value: ($) => choice($._expression, $.table),
    table: ($) => enclosed($, '[', list($, choice($._value, $.empty_row), ','), ']'),
    empty_row: ($) => seq(continued($, '['), ']'),

    place_statement: ($) => seq('place', list($, $.place, ',')),
    place: ($) => seq(field('name', $.reference), optional(seq('=', field('marking', $._expression)))),

    trans_statement: ($) =>
      seq(
        'trans',
        field('name', $.reference),
        optional(field('label', $.quoted_name)),
        continued($, ':'),
        optional(field('inputs', $.side)),
        '->',
        optional(field('outputs', $.side)),
        optional(seq('if', list($, $.guard, 'and'))),
      ),
    side: ($) => list($, choice($.arc, $.arc_sum), '+'),
    arc: ($) => seq(repeat(seq(field('weight', $._atom), '*')), field('place', $.reference)),
    arc_sum: ($) => seq('sum', enclosed($, '(', seq($.range, ':', optional(seq(optional($._breaks), $.side))), ')')),
    guard: ($) => seq(field('place', $.reference), choice('>=', '<', '==', '>', '<='), field('weight', $._expression)),

    for_statement: ($) => seq('for', $.range, field('body', $.block)),
    range: ($) =>
      seq(
        field('variable', $._name),
        'in',
        choice(seq(field('from', $._expression), '..', field('to', $._expression)), field('values', $.reference)),
        optional(seq('if', field('filter', $._condition))),
      ),

    if_statement: ($) =>
      seq(
        'if',
        field('condition', $._condition),
        field('consequence', $.block),
        optional(seq(optional($._breaks), 'else', field('alternative', choice($.block, $.if_statement)))),
      ),

    expect_statement: ($) => seq('expect', list($, $.claim, ',')),
    claim: ($) =>
      seq(
        optional(seq(field('name', $.reference), continued($, ':'))),
        choice(prec.dynamic(2, seq(optional('not'), alias(choice($.identifier, 'live'), $.property))), $._condition),
      ),

    fair_statement: ($) => seq(optional('strongly'), 'fair', list($, choice(prec.dynamic(1, 'all'), $.group), ',')),
    group: ($) => list($, choice($.reference, $.any_of), 'or'),
    any_of: ($) => seq('any', enclosed($, '(', seq($.range, continued($, ':'), $.group), ')')),

    final_statement: ($) => seq('final', $._condition),

    let_statement: ($) => seq('let', list($, $.definition, ',')),
    definition: ($) => seq(field('name', $._name), '=', field('value', choice($._expression, $._condition))),

    ask_statement: ($) => seq('ask', list($, $.question, ',')),
    question: ($) => seq(choice('max', 'min'), $._expression),

    _condition: ($) =>
      choice(
        $.comparison,
        $.negation,
        $.junction,
        $.temporal,
        $.quantified,
        $.firing,
        $.marking,
        $.definition_name,
        $.parenthesized_condition,
      ),
    temporal: ($) =>
      choice(
        // In `next - 1` the name wins, but `always -p` is far likelier than a place called `always`.
        prec.right(0, seq(prec.dynamic(1, choice('always', 'reachable')), $._condition)),
        prec.right(0, seq(prec.dynamic(-1, choice('eventually', 'next', 'every_run', 'some_run')), $._condition)),
        ...INFIXES.map((word, rank) =>
          prec.right(3 - rank, seq(field('left', $._condition), continued($, word), field('right', $._condition))),
        ),
      ),
    quantified: ($) => seq(choice('all', 'any'), enclosed($, '(', seq($.range, continued($, ':'), $._condition), ')')),
    firing: ($) => seq(choice('enabled', 'fires', 'live'), enclosed($, '(', $.group, ')')),
    marking: () => prec.dynamic(1, choice(...MARKINGS)),
    definition_name: ($) =>
      choice($.identifier, $.quoted_name, ...asNames($, [...PREFIXES, ...CALLS, ...FUNCTIONS, ...INFIXES])),
    comparison: ($) => binary(0, $._expression, choice('<', '<=', '==', '!=', '>=', '>')),
    negation: ($) => prec(6, seq('not', $._condition)),
    junction: ($) => choice(binary(4, $._condition, continued($, 'or')), binary(5, $._condition, continued($, 'and'))),
    parenthesized_condition: ($) => enclosed($, '(', $._condition, ')'),

    _expression: ($) => choice($._atom, $.sum, $.minus, $.operation),
    _atom: ($) => choice($.number, $.reference, $.parenthesized, $.call),
    call: ($) =>
      seq(
        field('function', choice(...FUNCTIONS)),
        enclosed($, '(', choice(list($, $._value, ','), seq($.range, continued($, ':'), $._expression)), ')'),
      ),
    operation: ($) =>
      choice(binary(1, $._expression, choice(continued($, '+'), '-')), binary(2, $._expression, choice('*', '/', '%'))),
    minus: ($) => prec(3, seq('-', $._expression)),
    sum: ($) => seq('sum', enclosed($, '(', seq($.range, continued($, ':'), $._expression), ')')),
    parenthesized: ($) => enclosed($, '(', $._expression, ')'),
    reference: ($) => seq(optional(seq(field('part', $.reference), '.')), field('name', $._name), repeat($.index)),
    index: ($) => enclosed($, '[', $._expression, ']'),

    _name: ($) =>
      choice($.identifier, $.quoted_name, ...asNames($, [...PREFIXES, ...MARKINGS, ...CALLS, ...FUNCTIONS, ...INFIXES])),
    identifier: () => /[_\p{XID_Start}][\p{XID_Continue}&&[^·]]*/v,
    quoted_name: () => /"([^"\\\r\n]|\\["\\nr])*"/,
    number: () => /[0-9][0-9_]*/,
    comment: () => /#[^\r\n]*/,
  },
});
