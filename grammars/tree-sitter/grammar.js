// A small language with two silent picks, and two declarations that do nothing.
module.exports = grammar({
  name: 'toy',
  word: $ => $.name,
  extras: $ => [/\s/, $.comment],
  conflicts: $ => [
    [$.if_statement],
    [$.type, $._expression],
    [$.sum, $.cast],
  ],

  rules: {
    program: $ => prec.dynamic(1, repeat($._statement)),
    _statement: $ => choice($.if_statement, seq($._expression, ';')),
    if_statement: $ => seq(
      'if', $.group, $._statement, optional(seq('else', $._statement)),
    ),

    _expression: $ => choice($.name, $.group, $.cast, $.negation, $.sum),
    group: $ => seq('(', $._expression, ')'),
    cast: $ => prec(2, seq('(', $.type, ')', $._expression)),
    negation: $ => prec(2, seq('-', $._expression)),
    sum: $ => prec.left(1, seq($._expression, choice('+', '-'), $._expression)),
    type: $ => $.name,

    name: _ => /[a-z]+/,
    comment: _ => /#.*/,
  },
});
