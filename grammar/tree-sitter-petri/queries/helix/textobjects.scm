(trans_statement) @function.around
(side) @function.inside
[(arc) (place) (constant) (claim)] @parameter.inside
(comment) @comment.inside
(comment)+ @comment.around
