# Changes to R's own functions. They are made in the packages, so that stats::rexp and any other name for it see them.

drawing <- borrowed <- FALSE
forbidden <- "" # the sampler that top-level code called

put <- function(package, name, value) {
  for (place in list(asNamespace(package), as.environment(paste0("package:", package)))) {
    if (exists(name, place, inherits = FALSE)) {
      unlockBinding(name, place)
      assign(name, value, place)
    }
  }
}

borrow <- function(name) {
  if (!any(name == rules$allowed)) {
    if (drawing) fail("library", name, frames())
    forbidden <<- name
  }
  borrowed <<- TRUE
}

watched <- function(name) {
  own <- getExportedValue("stats", name)
  stats <- asNamespace("stats")
  if (startsWith(name, "r")) {
    return(function(...) {
      borrow(name)
      own(...)
    })
  }
  function(...) {
    # qqnorm and t.test use quantiles too, and sample nothing.
    if (!identical(topenv(parent.frame()), stats)) borrow(name)
    own(...)
  }
}

# A package that is absent matters only if one of its functions is then called.
lenient_library <- function(...) {
  call <- sys.call()
  call[[1]] <- own_library
  caller <- parent.frame()
  if (drawing) try(eval(call, caller), silent = TRUE) else eval(call, caller)
}
own_library <- base::library

# The pipe of magrittr and dplyr, for code that wants nothing else of those packages.
pipe <- function(value, step) {
  step <- substitute(step)
  parts <- if (is.call(step) && !identical(step[[1]], quote(`(`))) as.list(step) else list(step)
  has_place <- identical(parts[[1]], quote(`{`)) || any(vapply(parts[-1], identical, TRUE, quote(.)))
  eval(as.call(if (has_place) parts else append(parts, quote(.), 1)), list(. = value), parent.frame())
}

ignored <- function(...) invisible()

for (name in rules$samplers) put("stats", name, watched(name))
put("stats", "runif", compiler::cmpfun(runif))
put("base", "sample.int", sample.int)
put("base", "set.seed", set.seed)
put("base", "library", lenient_library)
# The files that `source` names have been loaded already.
for (name in c("source", "RNGkind", "RNGversion", "setwd", "closeAllConnections")) put("base", name, ignored)
for (name in c("View", "install.packages")) put("utils", name, ignored)
screens <- c("windows", "win.graph", "quartz", "x11", "X11", "dev.new", "png", "jpeg")
stand_ins <- c(sapply(screens, function(name) function(...) grDevices::pdf(NULL)), `%>%` = pipe)
attach(stand_ins, warn.conflicts = FALSE)
options(device = function(...) grDevices::pdf(NULL), warn = -1, useFancyQuotes = FALSE)
