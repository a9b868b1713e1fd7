(trans_statement) @function.around
(side) @function.inside
[(arc) (place) (constant) (claim) (group) (definition) (question)] @parameter.inside
(comment) @comment.inside
(comment)+ @comment.around
(module_statement) @class.around
(module_statement body: (_) @class.inside)
