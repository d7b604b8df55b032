# What the student's function returned, as numbers.

numbers <- function(result, paths) {
  if (is.null(result)) {
    if (!paths) fail("nothing")
  } else if (is.list(result)) {
    result <- unlist(lapply(result, numbers, paths), use.names = FALSE)
  } else if (is.character(result)) {
    fail("other", paste0("the text '", substr(result[1], 1, 40), "'"))
  } else if (is.complex(result)) {
    fail("other", "a complex number")
  } else if (!is.numeric(result) && !is.logical(result)) {
    fail("other", paste("an object of class", class(result)[[1]]))
  } else if (anyNA(result) && !any(is.nan(result))) {
    fail("other", "NA (a missing value, as from an index past the end of a vector)")
  }
  as.double(result)
}

# A list of results as their numbers end to end, and how many each gave.
flatten <- function(results, paths) {
  values <- unlist(results, recursive = FALSE, use.names = FALSE)
  counts <- lengths(results)
  plain <- (is.numeric(values) || is.logical(values)) && !anyNA(values) && !is.object(results[[1]])
  if (!plain || (!paths && any(counts == 0))) {
    results <- lapply(results, numbers, paths)
    values <- unlist(results, use.names = FALSE)
    counts <- lengths(results)
  }
  list(values = as.double(values), counts = counts)
}

# A whole sample, whose parts are the elements of a list or the rows of a matrix.
flatten_sample <- function(result, paths) {
  if (is.data.frame(result)) result <- as.matrix(result)
  if (is.matrix(result) && !is.list(result)) {
    return(list(values = numbers(t(result), paths), counts = rep(ncol(result), nrow(result))))
  }
  flatten(if (is.list(result) && length(result) > 0) result else list(result), paths)
}
