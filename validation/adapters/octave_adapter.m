% runstest from Octave's statistics package. Each output evaluates the line that a report prints.
warning("off", "all");
send = @(message) [puts([jsonencode(message), "\n"]), fflush(stdout)];
try
  pkg load statistics
  version = pkg("describe", "statistics"){1}.version;
catch failure
  send(struct("protocol", 1, "unavailable", failure.message));
  return
end

outputs = {};
calls = containers.Map();
uses = {"runstest(x, 0.5)", "binary", "runstest({x}, 0.5)"; "runstest(x)", "numeric", "runstest({x})"};
figures = {"p", "pvalue", "p"; "z", "z", "stats.z"; "runs", "statistic", "stats.nruns"};
for use = uses'
  for figure = figures'
    name = [use{1}, ", ", figure{1}];
    calls(name) = ["[h, p, stats] = ", use{3}, "; value = ", figure{3}];
    outputs{end + 1} = struct("name", name, "data", use{2}, "quantity", figure{2}, ...
                              "call", ["pkg load statistics; ", calls(name)]);
  end
end
send(struct("protocol", 1, "name", "octave", "language", "octave", "outputs", {outputs}, ...
            "version", sprintf("%s, statistics %s", OCTAVE_VERSION, version)));

while true
  % fgetl would wait for the character after the line.
  line = fscanf(stdin, "%[^\n]", "C");
  if isempty(line) || isempty(fread(stdin, 1))
    break
  end
  request = jsondecode(line);
  x = request.x';
  try
    eval([strrep(calls(request.output), "{x}", "x"), ";"]);
    send(struct("id", request.id, "value", sprintf("%.17g", value)));
  catch failure
    send(struct("id", request.id, "error", failure.message));
  end
end
