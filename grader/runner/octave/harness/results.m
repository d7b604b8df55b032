% What the student's function returned, as numbers.

function values = simgrade_numbers(result)
  if iscell(result)
    values = simgrade_flatten(result);
  elseif isstruct(result)
    values = simgrade_flatten(struct2cell(result));
  elseif ischar(result)
    simgrade_fail("other", ["the text '", result(1:min(end, 40))(:)', "'"]);
  elseif iscomplex(result)
    simgrade_fail("other", "a complex number (the logarithm or a root of a negative number gives one)");
  elseif isnumeric(result) || islogical(result)
    values = full(double(result(:)));
  else
    simgrade_fail("other", ["an object of class ", class(result)]);
  end
end

% A cell array of results as their numbers end to end, and how many each gave.
function [values, counts] = simgrade_flatten(results)
  results = results(:);
  plain = cellfun("isclass", results, "double") | cellfun("islogical", results);
  for i = find(~(plain & cellfun("isreal", results)))'
    results{i} = simgrade_numbers(results{i});
  end
  counts = cellfun("numel", results);
  results = results(counts > 0);
  if all(cellfun("size", results, 1) == counts(counts > 0))
    values = vertcat(results{:});
  elseif all(cellfun("size", results, 2) == counts(counts > 0))
    values = horzcat(results{:});
  else
    values = vertcat(cellfun(@vec, results, "UniformOutput", false){:});
  end
  values = full(double(values(:)));
end

% A whole sample, whose parts are the cells of a cell array or the rows of a matrix.
function [values, counts] = simgrade_flatten_sample(result)
  if iscell(result)
    [values, counts] = simgrade_flatten(result);
  elseif isstruct(result)
    [values, counts] = simgrade_flatten(struct2cell(result));
  else
    values = reshape(reshape(simgrade_numbers(result), rows(result), [])', [], 1);
    counts = zeros(rows(result), 1) + numel(result) / max(rows(result), 1);
  end
end

% A pair may come as two outputs. A second output of another size is something else, such as a count of trials.
function results = simgrade_join_outputs(results, settings)
  firsts = cellfun("numel", results(1, :));
  halves = firsts == cellfun("numel", results(2, :));
  if settings.whole && halves
    results = {results};
  elseif all(halves & firsts == 1)
    values = reshape(simgrade_flatten(results), 2, []);
    results = num2cell(values, 1);
  else
    results = results(1, :);
  end
end
