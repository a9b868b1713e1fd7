; In Helix's capture names. Later patterns win.

[(identifier) (quoted_name)] @variable
(comment) @comment
(number) @constant.numeric.integer
(property) @constant.builtin

(net_statement name: (_) @namespace)
(constant name: (_) @constant)
(definition name: (_) @constant)
(definition_name (_) @constant)
(claim name: (reference name: (_) @label))
(group (reference name: (_) @function))
(range variable: (_) @variable.parameter)
(trans_statement name: (reference name: (_) @function))
(place name: (reference name: (_) @type))
(arc place: (reference name: (_) @type))
(guard place: (reference name: (_) @type))
(trans_statement label: (_) @string)
(import_statement path: (_) @string.special.path)
(module_statement name: (_) @constructor)
(instance module: (_) @constructor)
(part name: (reference name: (_) @namespace))
(reference part: (reference name: (_) @namespace))
(place_parameters [(identifier) (quoted_name)] @type)
(trans_parameters [(identifier) (quoted_name)] @function)
(const_parameters [(identifier) (quoted_name)] @constant)
(enum_statement name: (_) @type.enum)
(members [(identifier) (quoted_name)] @constant)

["net" "const" "place" "trans" "expect" "strongly" "fair" "final" "let" "ask" "max" "min"] @keyword
["module" "part" "enum"] @keyword
"import" @keyword.control.import
(call function: _ @function.builtin)
["always" "eventually" "next" "reachable" "every_run" "some_run"] @keyword
["enabled" "fires" "live"] @function.builtin
(marking _ @constant.builtin)
["for" "in" "sum" "all" "any"] @keyword.control.repeat
["if" "else"] @keyword.control.conditional
["and" "or" "not" "until" "implies" "leads_to"] @keyword.operator

["->" ".." "=" "+" "-" "*" "/" "%" "<" "<=" "==" "!=" ">=" ">"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ":" ";" "."] @punctuation.delimiter
