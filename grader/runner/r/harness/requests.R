# The requests that the grader makes.

simgrade_start <- function(seed) {
  restart_stream(seed, FALSE)
  reply("started")
}

# The student's code is compiled as it would be in their own R.
as_student <- function(code) {
  compiler::enableJIT(3)
  code
  compiler::enableJIT(0)
}

simgrade_run <- function(file, code) {
  forbidden <<- ""
  error <- attempt(parsed <- parse(text = code, srcfile = srcfilecopy(file, code), keep.source = TRUE))
  if (is.null(error)) error <- attempt(as_student(eval(parsed, globalenv())))
  if (is.null(error)) reply("ran", forbidden) else reply("error", error)
}

# Reading the text cannot show every variable that a function will use. One that was not made is made if it is used.
stand_by <- function(name, code) {
  force(code)
  if (nzchar(name) && !exists(name, globalenv())) {
    delayedAssign(name, eval(str2lang(code)[[3]], globalenv()), assign.env = globalenv())
  }
}

target <- NULL

simgrade_find <- function(name, ...) {
  found <- get0(name, globalenv(), mode = "function", inherits = FALSE)
  if (is.null(found)) fail("error", paste(name, "is not a function once the file has run"))
  target <<- as.name(name)
  Map(stand_by, names(rules$standby), rules$standby)
  defaults <- formals(args(found))
  kinds <- vapply(seq_along(defaults), function(i) {
    if (is.null(defaults[[i]])) "=null" else if (identical(defaults[[i]], quote(expr = ))) "" else "=value"
  }, "")
  # An argument without a default may still be optional, if the function asks whether it is missing.
  if ("missing" %in% all.names(body(found))) kinds[kinds == "" & names(defaults) != "..."] <- "=null"
  reply("function", paste0(names(defaults), kinds))
}

call_times <- compiler::cmpfun(function(once, times) {
  results <- vector("list", times)
  taken <- numeric(times)
  for (i in seq_len(times)) {
    result <- once()
    if (!is.null(result)) results[[i]] <- result
    taken[[i]] <- rewound + before + at
  }
  list(results = results, taken = taken)
})

# Results are looked at after fixed numbers of calls, so that which fault is met first does not depend on the clock.
call_all <- function(once, settings) {
  now <- function() unclass(Sys.time())
  deadline <- now() + settings$seconds
  blocks <- list()
  taken <- 0
  done <- total <- 0
  stride <- 1
  while (done < settings$calls && total <= settings$max_values / 2 && (done == 0 || now() < deadline)) {
    wanted <- min(max(done, 1), 4096, settings$calls - done)
    results <- list()
    while (length(results) == 0 || (length(results) < wanted && now() < deadline)) {
      start <- now()
      times <- min(stride, wanted - length(results))
      as_student(part <- call_times(once, times))
      results <- c(results, part$results)
      if (length(taken) <= settings$traced_calls) taken <- c(taken, part$taken)
      stride <- max(1, min(2 * stride, 4096, floor(0.02 * times / abs(now() - start)))) # the clock is read every 20 ms
    }
    block <- if (settings$whole) flatten_sample(results[[1]], settings$paths) else flatten(results, settings$paths)
    blocks[[length(blocks) + 1]] <- block
    done <- done + length(results)
    total <- total + length(block$values)
    if (total > settings$max_values) fail("too_many")
    if (settings$width > 0 && any(block$counts != settings$width)) break
  }
  list(blocks = blocks, spent = utils::head(diff(taken), settings$traced_calls))
}

simgrade_draw <- function(arguments, settings) {
  restart_stream(settings$seed, settings$replays)
  drawing <<- TRUE
  borrowed <<- FALSE
  own_state <- globalenv()$.Random.seed
  once <- as.function(list(as.call(c(target, arguments))), globalenv())
  error <- attempt(drawn <- call_all(once, settings))
  if (!is.null(error)) fail("error", error)
  # Compiled code in a package reaches R's generator without any function that is watched.
  state <- globalenv()$.Random.seed
  if (!borrowed && !is.null(state) && !identical(state, own_state)) borrow("a package's sampler")
  reply("called")
  used <- rewound + before + at
  parts <- list(
    unlist(lapply(drawn$blocks, `[[`, "values")),
    unlist(lapply(drawn$blocks, `[[`, "counts")),
    drawn$spent,
    utils::head(first, min(used, settings$traced_uniforms))
  )
  write_numbers(as.double(unlist(parts)), settings$per_file)
  reply("drawn", used, borrowed, reseeded, lengths(parts))
}

repeat {
  wait()
  eval(parse(at_home("request"), keep.source = FALSE, encoding = "UTF-8"))
}
