% The requests that the grader makes.

function simgrade_set_up(rules)
  global simgrade
  simgrade = rules;
  simgrade.home = pwd();
  simgrade.drawing = false;
  warning("off", "all");
  crash_dumps_octave_core(false);
  max_recursion_depth(1000); % MATLAB allows far more than Octave's 256
  max_stack_depth(1024);
  addpath([simgrade.home, "/simgrade_code"]);
  simgrade_define_the_rest(rules.absent);
  while true % a `return` at the top of a script ends the function that runs it
    simgrade_serve();
  end
end

function simgrade_start(seed)
  simgrade_restart_stream(seed, [], false);
  simgrade_reply("started");
end

function simgrade_run(code)
  global simgrade
  simgrade.forbidden = "";
  try
    evalin("caller", code);
    simgrade_reply("ran", simgrade.forbidden);
  catch failure
    simgrade_reply("error", failure.message, simgrade_frames(failure.stack){:});
  end
end

function simgrade_find(name, is_function)
  global simgrade
  try
    if is_function
      simgrade.target = evalin("caller", ["@", name]);
      simgrade.outputs = nargout(simgrade.target);
      simgrade_reply("function");
    elseif evalin("caller", ["exist('", name, "', 'var') && is_function_handle(", name, ")"])
      simgrade.target = evalin("caller", name);
      simgrade.outputs = 1;
      header = [regexp(func2str(simgrade.target), '^@\((.*?)\)', "match", "once"), ""];
      names = merge(isempty(header), {"varargin"}, regexp(header, '[\w~]+', "match"));
      simgrade_reply("function", strrep(names, "varargin", "..."){:});
    else
      error("%s is not a function once the file has run", name);
    end
  catch failure
    simgrade_reply("error", failure.message);
  end
end

% The loop is written out for the case at hand, since passing a list of arguments costs a third of a short call.
function loop = simgrade_loop(count, outputs, traced)
  given = sprintf("a%d,", 1:count)(1:(count > 0) * (end - 1));
  call = [merge(outputs == 2, "[results{1, i}, results{2, i}]", "results{i}"), " = target(", given, ");"];
  mark = ["state = builtin('rand', 'state'); marks(done + i) = builtin('rand'); builtin('rand', 'state', state);", ...
          "rewound(done + i) = simgrade.rewound;"];
  loop = ["for i = filled + 1:filled + times, ", call, merge(traced, mark, ""), " end"];
end

% Results are looked at after fixed numbers of calls, so that which fault is met first does not depend on the clock.
function [values, counts, marks, rewound] = simgrade_call_all(given, settings)
  global simgrade
  target = simgrade.target;
  for i = 1:numel(given)
    eval(sprintf("a%d = given{i};", i));
  end
  outputs = 1 + (settings.width == 2 && simgrade.outputs >= 2);
  deadline = time() + settings.seconds;
  values = counts = {};
  marks = rewound = [];
  done = total = 0;
  stride = 1;
  while done < settings.calls && total <= settings.max_values / 2 && (done == 0 || time() < deadline)
    traced = done < settings.traced_calls;
    loop = simgrade_loop(numel(given), outputs, traced);
    most = merge(traced, settings.traced_calls - done, 4096);
    results = cell(outputs, min([max(done, 1), most, settings.calls - done]));
    filled = 0;
    do
      start = time();
      times = min(stride, columns(results) - filled);
      eval(loop);
      filled += times;
      stride = max(1, min([2 * stride, 4096, floor(0.02 * times / abs(time() - start))])); % a look every 20 ms
    until filled == columns(results) || time() >= deadline
    results = results(:, 1:filled);
    if outputs == 2
      results = simgrade_join_outputs(results, settings);
    end
    if settings.whole
      [values{end + 1}, counts{end + 1}] = simgrade_flatten_sample(results{1});
    else
      [values{end + 1}, counts{end + 1}] = simgrade_flatten(results);
    end
    done += filled;
    total += numel(values{end});
    if total > settings.max_values
      simgrade_fail("too_many");
    elseif settings.width > 0 && any(counts{end} ~= settings.width)
      break
    end
  end
  values = vertcat(values{:});
  counts = vertcat(counts{:});
end

function simgrade_draw(given, settings)
  global simgrade
  if simgrade.outputs == 0
    simgrade_fail("nothing");
  end
  simgrade_restart_stream(settings.seed, settings.script, settings.replays);
  simgrade.drawing = true;
  states = simgrade_other_states();
  try
    [values, counts, marks, rewound] = simgrade_call_all(given, settings);
  catch failure
    simgrade_fail_with(failure);
  end
  if ~simgrade.borrowed && any(any(states ~= simgrade_other_states()))
    simgrade_borrow("a built-in generator");
  end
  simgrade_reply("called");
  taken = simgrade_counts([marks, simgrade_mark()]) + [rewound, simgrade.rewound];
  spent = diff([0, taken(1:end - 1)])';
  leading = simgrade_leading(min(taken(end), settings.traced_uniforms));
  scripted = min(numel(leading), numel(settings.script));
  leading(1:scripted) = settings.script(1:scripted);
  simgrade_write_numbers([values; counts; spent; leading], settings.per_file);
  sizes = {numel(values), numel(counts), numel(spent), numel(leading)};
  simgrade_reply("drawn", taken(end), simgrade.borrowed, simgrade.reseeded, sizes{:});
end

function simgrade_fail_with(failure)
  frames = simgrade_frames(failure.stack);
  % An output without a value is reported at the function's last line, but as undefined in its first.
  unset = regexp(failure.message, "^'(\\w+)' undefined near line (\\d+)", "tokens", "once");
  if isempty(unset) || isempty(frames) || str2double(unset{2}) >= failure.stack(1).line
    simgrade_fail("error", failure.message, frames{:});
  elseif numel(frames) == 1
    simgrade_fail("nothing");
  end
  simgrade_fail("error", ["the output '", unset{1}, "' was never given a value"], frames{:});
end
