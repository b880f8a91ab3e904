"""The same algebra in Singular, Maxima and SymPy, each in that system's exact rational arithmetic.

A script gets `rhs`, `variables`, `place`, `sample` and the like as lists, and leaves its answer in `result`.
"""

SINGULAR_FRAME = """
LIB "linalg.lib"; system("--ticks-per-sec", 1000);
{body}
int spent = rtimer - start;
"seconds " + string(spent) + "e-3 result " + string(subst(result, {sample})/subst(below, {sample})); quit;
"""
MAXIMA_FRAME = """
display2d: false$ linel: 10000$ ratprint: false$ ratmx: true$
F: [{rhs}]$ X: [{variables}]$ at0: [{place}]$ n: length(X)$ start: elapsed_real_time()$
{body}
print("seconds", elapsed_real_time() - start, "result", ratsimp(subst([{sample}], ratdisrep(result))))$
"""
SYMPY_FRAME = """
import time
from sympy import *
{names}, s, w = symbols("{names}, s, w")
F, X, at0, sample = Matrix([{rhs}]), Matrix([{variables}]), dict([{place}]), dict([{sample}])
n, start = len(X), time.perf_counter()
{body}
print("seconds", time.perf_counter() - start, "result", result.subs(sample))
"""

RESULTANT = {
    "Singular": """
ring R = 0, ({names}), dp; ideal F = {rhs}; int start = rtimer;
poly result = resultant(F[1], F[2], x); list factors = factorize(result); poly below = 1;""",
    "Maxima": "result: factor(resultant(F[1], F[2], x))$",
    "SymPy": "result = factor(resultant(F[0], F[1], x))",
}

# The last but one Hurwitz determinant, from the Jacobian.
HURWITZ = {
    "Singular": """
ring R = 0, ({variables}, s, {parameters}), dp; ideal F = {rhs}; int n = size(F); int i; int j; int start = rtimer;
matrix A[n][n]; for (i = 1; i <= n; i++) {{ for (j = 1; j <= n; j++) {{ A[i, j] = subst(diff(F[i], var(j)), {place}); }} }}
matrix c = coeffs(det(s*unitmat(n) - A), s); matrix H[n - 1][n - 1];
for (i = 1; i < n; i++) {{ for (j = 1; j < n; j++) {{ if (2*j >= i and 2*j - i <= n) {{ H[i, j] = c[n + 1 - 2*j + i, 1]; }} }} }}
poly result = det(H); poly below = 1;""",
    "Maxima": """
p: determinant(s*ident(n) - subst(at0, jacobian(F, X)))$
result: determinant(genmatrix(lambda([i, j], if 2*j < i or 2*j - i > n then 0 else ratcoef(p, s, n - 2*j + i)), n - 1, n - 1))$""",
    "SymPy": """
a = dict(enumerate(F.jacobian(X).subs(at0).charpoly(s).all_coeffs()))
result = expand(Matrix(n - 1, n - 1, lambda i, j: a.get(2*j - i + 1, 0)).det(method="berkowitz"))""",
}

# The projection formula, modulo w^2 = -w2, where w stands for i omega.
LYAPUNOV = {
    "Singular": """
ring R = (0, {parameters}), ({variables}, s, w), dp; ideal F = {rhs}; int n = size(F); int start = rtimer;
proc along(matrix G, matrix u) {{ matrix T[n][1]; for (int j = 1; j <= n; j++) {{ T = T + diff(G, var(j))*u[j, 1]; }} return(low(T)); }}
proc value(matrix G) {{ map m = basering, {point}, s, w; return(m(G)); }}
proc put(matrix G, poly z) {{ map m = basering, {variables}, z, w; return(m(G)); }}
proc low(matrix G) {{ return(matrix(reduce(ideal(G), M), nrows(G), ncols(G))); }}
proc bar(matrix G) {{ map m = basering, {variables}, s, -w; return(m(G)); }}
proc over(matrix G, poly b) {{ poly c = bar(matrix(b))[1, 1]; return(low(G*c)*(1/leadcoef(reduce(b*c, M)))); }}
matrix G = transpose(matrix(F)); matrix A = value(submat(jacob(F), 1..n, 1..n)); matrix c = coeffs(det(s*unitmat(n) - A), s);
ideal M = std(w^2 + c[n - 1, 1]); matrix adj = adjoint(s*unitmat(n) - A);
proc BB(matrix u, matrix v) {{ return(value(along(along(G, u), v))); }}
proc solved(poly z, matrix v) {{ return(over(low(put(adj, z)*v), reduce(det(z*unitmat(n) - A), M))); }}
matrix N = low(put(adj, w)); matrix q = submat(N, 1..n, 1); matrix p = submat(N, 1, 1..n); matrix qb = bar(q);
matrix all = value(along(along(along(G, q), q), qb)) + 2*BB(q, solved(0, BB(q, qb))) + BB(qb, solved(2*w, BB(q, q)));
matrix g = over(low(p*all), low(p*q)[1, 1]); g = over(g + bar(g), 4*low(transpose(q)*qb)[1, 1]);
number found = leadcoef(g[1, 1]); poly result = numerator(found); poly below = denominator(found);""",
    "Maxima": """
value(e) := rat(subst(at0, e))$
A: matrixmap(value, jacobian(F, X))$
w2: ratcoef(ratexpand(determinant(s*ident(n) - A)), s, n - 2)$ w2: rat(w2)$
low(e) := block([p: remainder(ratnumer(e), ratnumer(rat(w^2 + w2)), w)], rat(p/ratdenom(e)))$
bar(e) := rat(subst(-w, w, e))$
over(a, b) := rat(low(rat(a*bar(b)))/low(rat(b*bar(b))))$
dotp(u, v) := low(rat(sum(u[i]*v[i], i, 1, n)))$
adj(z) := matrixmap(lambda([e], low(rat(e))), adjoint(z*ident(n) - A))$
solved(z, v) := block([M: adj(z), d: low(rat(determinant(z*ident(n) - A)))], makelist(over(dotp(M[i], v), d), i, 1, n))$
D2[i, j, k] := value(diff(F[i], X[j], 1, X[k], 1))$
D3[i, j, k, l] := value(diff(F[i], X[j], 1, X[k], 1, X[l], 1))$
BB(u, v) := makelist(low(rat(sum(sum(D2[i, j, k]*u[j]*v[k], j, 1, n), k, 1, n))), i, 1, n)$
CC(u, v, t) := makelist(low(rat(sum(sum(sum(D3[i, j, k, l]*u[j]*v[k]*t[l], j, 1, n), k, 1, n), l, 1, n))), i, 1, n)$
M: adj(w)$ q: transpose(M)[1]$ p: M[1]$ qb: map(bar, q)$
g: over(dotp(p, CC(q, q, qb) + 2*BB(q, solved(0, BB(q, qb))) + BB(qb, solved(2*w, BB(q, q)))), dotp(p, q))$
result: factor(rat((g + bar(g))/4/dotp(q, qb)))$""",
    "SymPy": """
A = F.jacobian(X).subs(at0).applyfunc(cancel)
w2 = cancel(A.charpoly(s).all_coeffs()[2])
def low(G): return G.applyfunc(lambda e: cancel(rem(numer(c := cancel(e)), numer(together(w**2 + w2)), w)/denom(c)))
def over(G, b): return low(G*b.subs(w, -w))/low(Matrix([b*b.subs(w, -w)]))[0]
def form(*vectors):
    G = F
    for u in vectors: G = G.jacobian(X)*u
    return low(G.subs(at0))
def solved(z, v): return over(low((z*eye(n) - A).adjugate()*v), (z*eye(n) - A).det())
N = low((w*eye(n) - A).adjugate()); q, p = N[:, 0], N[0, :]; qb = q.subs(w, -w)
g = over(low(p*(form(q, q, qb) + 2*form(q, solved(0, form(q, qb))) + form(qb, solved(2*w, form(q, q))))), (p*q)[0])[0]
result = factor((g + g.subs(w, -w))/4/low(q.T*qb)[0])""",
}

# The invariance equation order by order, for a graph over the first variable at the origin. The answer is the
# coefficient of order 8 in the reduced equation.
CENTRE_MANIFOLD = {
    "Singular": """
ring R = (0, {parameters}), ({variables}), dp; ideal F = {rhs}; int n = size(F); int k; int start = rtimer;
poly t = var(1); matrix A = jet(jacob(F), 0); matrix B = submat(A, 2..n, 2..n);
matrix v = -inverse(B)*submat(A, 2..n, 1); matrix K = inverse(B - v*submat(A, 1, 2..n)); matrix h = v*t;
map graph; ideal G;
for (k = 2; k <= 8; k++) {{
  graph = R, t, ideal(h); G = jet(graph(F), k);
  h = h + K*(matrix(jet(ideal(diff(h, t)*G[1]), k), n - 1, 1) - submat(matrix(G, n, 1), 2..n, 1));
}}
graph = R, t, ideal(h); G = graph(F);
number found = leadcoef(coeffs(G[1], t)[9, 1]); poly result = numerator(found); poly below = denominator(found);""",
    "Maxima": """
ratmx: false$ t: X[1]$ A: subst(at0, jacobian(F, X))$ B: submatrix(1, A, 1)$ v: ratsimp(-invert(B).submatrix(1, col(A, 1)))$
K: ratsimp(invert(B - v.submatrix(row(A, 1), 1)))$ h: v*t$
on(e, k) := taylor(subst(makelist(X[i + 1] = h[i, 1], i, 1, n - 1), e), t, 0, k)$
for k: 2 thru 8 do (G: makelist(on(e, k), e, F),
  r: transpose(makelist(ratdisrep(ratcoef(diff(h[i, 1], t)*G[1] - G[i + 1], t, k)), i, 1, n - 1)),
  h: h + t^k*ratsimp(K.r))$
result: rat(ratcoef(on(F[1], 8), t, 8))$""",
    "SymPy": """
t, A = X[0], F.jacobian(X).subs(at0)
v = (-A[1:, 1:].inv()*A[1:, 0]).applyfunc(cancel); K = (A[1:, 1:] - v*A[0, 1:]).inv(); h = v*t
for k in range(2, 9):
    G = F.subs(dict(zip(X[1:], h)))
    h += t**k*(K*(h.diff(t)*G[0] - G[1:, 0]).applyfunc(lambda e: Poly(e, t).nth(k))).applyfunc(cancel)
result = cancel(Poly(F[0].subs(dict(zip(X[1:], h))), t).nth(8))""",
}
