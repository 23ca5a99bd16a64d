// biome-ignore-all lint: this is the workload's input, in the dialect that Rhino compiles
// biome-ignore-all format: as above
var seed = 3;
function random(n) { return (seed = seed * 48271 % 2147483647) % n; }
function times(n, f) { var all = []; for (var i = 0; i < n; i++) all.push(f(i)); return all; }

// A Lisp whose programs are compiled to closures.
function read(tokens) {
  var token = tokens.shift(), list = [];
  if (token !== '(') return isNaN(token) ? token : Number(token);
  while (tokens[0] !== ')') list.push(read(tokens));
  tokens.shift();
  return list;
}
function compile(x) {
  if (typeof x === 'number') return () => x;
  if (typeof x === 'string') return env => env[x];
  var [a, b, c] = x.slice(1).map(y => Array.isArray(y) && y.length === 0 ? null : compile(y));
  switch (x[0]) {
    case 'if': return env => a(env) ? b(env) : c(env);
    case 'def': return env => { env[x[1]] = b(env); return x[1]; };
    case 'fn': return env => function () {
      var inner = Object.create(env);
      for (var i = 0; i < arguments.length; i++) inner[x[1][i]] = arguments[i];
      return b(inner);
    };
  }
  var parts = x.map(compile), head = parts.shift();
  return env => head(env).apply(null, parts.map(p => p(env)));
}
var globals = { '+': (a, b) => a + b, '-': (a, b) => a - b, '<': (a, b) => a < b };
['(def paths (fn (r c) (if (< r 1) 1 (if (< c 1) 1 (+ (paths (- r 1) c) (paths r (- c 1)))))))', '(paths 8 8)', '(nope 1)']
  .forEach(text => {
    try { print(text, '=>', compile(read(text.match(/[()]|[^\s()]+/g)))(globals)); }
    catch (e) { print(text, 'throws', e.name); }
  });

// Log analysis with regular expressions, sorting and JSON.
var log = times(4000, i => ['GET', 'PUT', 'POST'][random(3)] + ' /shop/' + random(40).toString(36) + '?id=' + i
  + ' ' + [200, 200, 304, 404][random(4)] + ' ' + (random(90000) / 100).toFixed(2) + 'ms').join('\n');
var routes = new Map();
log.replace(/^(\w+) ([^?]+)\S* (\d{3}) ([\d.]+)ms$/gm, (all, verb, route, status, ms) => {
  var entry = routes.get(route) || { route: route, hits: 0, total: 0, statuses: {} };
  entry.hits++;
  entry.total += parseFloat(ms);
  entry.statuses[status] = (entry.statuses[status] | 0) + 1;
  routes.set(route, entry);
});
JSON.parse(JSON.stringify(Array.from(routes.values())))
  .sort((a, b) => b.total - a.total).slice(0, 10).forEach(entry => print(JSON.stringify(entry)));

// Numeric code on typed arrays.
var size = 48, heat = new Float64Array(size * size);
for (var step = 0; step < 60; step++) {
  heat[size * 24 + 24] = 100;
  for (var p = size; p < size * (size - 1); p++) heat[p] = (heat[p - 1] + heat[p + 1] + heat[p - size] + heat[p + size]) / 4;
}
print(times(6, i => heat[size * 24 + 24 + 3 * i]).join(' '));

// Generators, and code compiled while running.
function* hailstones(n) { while (n > 1) yield n = n % 2 ? 3 * n + 1 : n / 2; }
print(Math.max.apply(null, times(300, n => Array.from(hailstones(n + 1)).length)));
print(times(60, i => new Function('x', 'return (x * ' + random(99) + ' ^ ' + i + ') >>> 1')).reduce((x, f) => f(x) % 65521, 7));
print(new Date(Date.UTC(2001, 1, 29, 25)).toISOString(), (1 / 3).toPrecision(8), encodeURIComponent('é ✓'));

// Calls into Java by reflection, and back through a proxy and a generated adapter.
var byLength = new java.util.TreeSet(new java.util.Comparator({ compare: (a, b) => String(a).length - String(b).length }));
times(200, i => byLength.add(java.math.BigInteger.valueOf(random(99) + 2).pow(i % 9).toString()));
print(byLength);
var task = new java.util.concurrent.FutureTask(new JavaAdapter(java.util.concurrent.Callable, { call: () => 'from a thread' }));
new java.lang.Thread(task).start();
print(task.get());
