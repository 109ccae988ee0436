"""Escript's side of scree's couplings to solids; see docs/fem.md. scree's escript() puts it on Python's path."""

import io
from contextlib import contextmanager

import numpy
from esys.escript import Data, Function, Solution, Vector, grad, inner, integrate, kronecker, outer, tensor_mult, wherePositive
from esys.escript.linearPDEs import LinearPDE, SolverOptions

import scree_client


def to_array(data):
    return numpy.array(data.toListOfTuples(), dtype=float)


def to_data(array, space):
    data = Data(0.0, array.shape[1:], space, True)
    for point, value in enumerate(array.tolist()):
        data.setValueOfDataPoint(point, value)
    return data


def _pack(*arrays):
    file = io.BytesIO()
    numpy.savez(file, *arrays)
    return file.getvalue()


def _unpack(state):
    return list(numpy.load(io.BytesIO(state), allow_pickle=False).values())


def _equations(domain):
    pde = LinearPDE(domain, numEquations=domain.getDim(), numSolutions=domain.getDim())
    pde.getSolverOptions().setSolverMethod(SolverOptions.DIRECT)
    return pde


class Multiscale:
    """Equilibrium of a body whose stress comes from scree's samples. In two dimensions it is in plane strain."""

    def __init__(self, domain, pool):
        self.domain, self.pool, self.pde = domain, pool, _equations(domain)
        self.commits = pool.now["commits"]
        self.start = domain.getX()
        self.displacement, self.last = Vector(0.0, Solution(domain)), Vector(0.0, Solution(domain))
        if pool.now.get("state"):
            self.displacement, self.last = (to_data(array, Solution(domain)) for array in _unpack(pool.now["state"]))
            domain.setX(self.start + self.displacement)
        self.trial = None
        self._read()

    def _read(self):
        space, size = Function(self.domain), self.domain.getDim()
        stress = numpy.frombuffer(self.pool.now["stress"]).reshape(-1, 3, 3)
        tangent = numpy.frombuffer(self.pool.now["tangent"]).reshape(-1, 3, 3, 3, 3)
        self.stress = to_data(stress[:, :size, :size], space)
        self.tangent = to_data(tangent[:, :size, :size, :size, :size], space)

    def _try(self, increment):
        own = to_array(grad(increment))
        gradient = numpy.zeros((len(own), 3, 3))
        gradient[:, : own.shape[1], : own.shape[2]] = own
        self.pool.trial(gradient)
        self._read()

    def solve(self, held, movement=None, traction=None, body_force=None, tolerance=0.005, iterations=25):
        """Finds the next increment, and returns the number of trials. `held` marks the components that `movement` prescribes.

        `traction` and `body_force` are totals. The error is the stress that the next correction would make, over the stress.
        """
        loads = {"y": Data() if traction is None else traction, "Y": Data() if body_force is None else body_force}
        tangent = self.tangent
        # The first guess is the last increment, mended to fit this one's movement.
        rest = -held * self.last if movement is None else movement - held * self.last
        self.pde.setValue(A=tangent, q=held, r=rest, X=-self.stress, **loads)
        increment = self.last + self.pde.getSolution()
        self.pde.setValue(r=Data())

        # The tangent is that of contacts which all stick, and so too stiff. Anderson's mixing makes up for that.
        change_of = lambda displacement: tensor_mult(tangent, grad(displacement))
        tried, best = [], None
        for count in range(1, iterations + 1):
            self._try(increment)
            self.pde.setValue(X=-self.stress)
            correction = self.pde.getSolution() * 1.0
            change = change_of(correction)
            self.error = numpy.sqrt(integrate(inner(change, change)) / integrate(inner(self.stress, self.stress)))
            if self.error <= tolerance:
                self.trial = increment
                return count
            best = min(self.error, best or self.error)
            tried = [*tried[-4:], (increment + correction, change)]
            products = numpy.array([[integrate(inner(a, b)) for _, a in tried] for _, b in tried])
            weights = numpy.linalg.solve(products + 1e-3 * products.diagonal().min() * numpy.eye(len(tried)), numpy.ones(len(tried)))
            increment = sum((weight * step for weight, (step, _) in zip(weights / weights.sum(), tried)), 0.0 * increment)
        self.pool.roll_back()
        self._read()
        raise ArithmeticError(
            f"increment {self.commits + 1} has an error of {best:.2g} after {iterations} trials, and the tolerance is {tolerance}. "
            "Use smaller increments, larger samples or a greater tolerance."
        )

    def reaction(self, mask):
        """The force that the supports put on the nodes where the scalar `mask` is 1, with any traction there."""
        return numpy.atleast_1d(integrate(tensor_mult(self.stress, grad(mask))))

    def commit(self, **values):
        """Accepts the increment, moves the mesh, and gives the script these numbers."""
        self.displacement, self.last, self.commits = self.displacement + self.trial, self.trial, self.commits + 1
        self.domain.setX(self.start + self.displacement)
        points = to_array(Function(self.domain).getX())
        position = numpy.pad(points, [(0, 0), (0, 3 - points.shape[1])])
        state = _pack(to_array(self.displacement), to_array(self.last))
        self.pool.commit(position, {name: float(value) for name, value in values.items()}, state)


@contextmanager
def multiscale(domain, kind=None):
    """with multiscale(domain) as body: ... `kind` takes an integration point's place, and chooses among the script's samples."""
    points = to_array(Function(domain).getX())
    kinds = kind and numpy.array([kind(point) for point in points], dtype=float)
    with scree_client.samples(len(points), kinds) as pool:
        yield Multiscale(domain, pool)


class ElasticSolid:
    """A linear solid in three dimensions, for scree_client.serve(). Newmark's mean acceleration steps it.

    `triangles` has the places of three nodes for each triangle that grains may touch. `damping` (1/s) goes with the mass.
    """

    def __init__(self, domain, young, poisson, density, held, triangles, damping=0.0, time_step=None):
        self.space, self.damping, self.time_step = Solution(domain), damping, time_step
        unit = kronecker(3)
        pairs = outer(unit, unit)
        shear = young / (2 * (1 + poisson))
        self.elasticity = 2 * shear * poisson / (1 - 2 * poisson) * pairs + shear * (numpy.einsum("ik,jl", unit, unit) + numpy.einsum("il,jk", unit, unit))
        self.inertia, self.held = density * unit, wherePositive(Data(held, self.space))
        self.domain, self.span = domain, None
        self.stiffness, self.mass = self._operator(A=self.elasticity), self._operator(D=self.inertia)
        self.places = to_array(self.space.getX())
        corners = numpy.array(triangles, dtype=float).reshape(-1, 3)
        nearest = numpy.array([numpy.square(self.places - corner).sum(axis=1).argmin() for corner in corners])
        if abs(self.places[nearest] - corners).max() > 1e-6 * numpy.ptp(self.places):
            raise ValueError("a corner of the triangles is no node of the mesh")
        self.nodes, self.triangles = numpy.unique(nearest, return_inverse=True)
        self.displacement = self.velocity = Data(0.0, (3,), self.space, True)

    def _operator(self, **coefficients):
        self.pde = _equations(self.domain)
        self.pde.setValue(**coefficients)
        return self.pde.getOperator()

    def hello(self):
        return {"trades": "surface", "nodes": self.places[self.nodes], "triangles": self.triangles.astype(float), "timeStep": self.time_step}

    def step(self, request):
        span, values = request["span"], {}
        if span > 0:
            # Spans that differ by round-off share a factorisation.
            span = float(f"{span:.9e}")
            weight = 4 / span**2 + 2 * self.damping / span
            if span != self.span:
                self.span, self.system = span, self._operator(A=self.elasticity, D=weight * self.inertia, q=self.held)
            force = Data(0.0, (3,), self.space, True)
            for node, value in zip(self.nodes.tolist(), numpy.frombuffer(request["force"]).reshape(-1, 3).tolist()):
                if any(value):
                    force.setValueOfDataPoint(node, value)
            # For the displacement in the middle of the span.
            right = force + self.mass.of(weight * self.displacement + 2 / span * self.velocity)
            middle = self.system.solve((1 - self.held) * right, self.pde.getSolverOptions())
            self.velocity = 4 * (middle - self.displacement) / span - self.velocity
            self.displacement = 2 * middle - self.displacement
            lacking = self.held * (self.stiffness.of(middle) + self.mass.of(weight * middle) - right)
            values = dict(zip(["reactionX", "reactionY", "reactionZ"], to_array(lacking).sum(axis=0).tolist()))
        position = self.places + to_array(self.displacement)
        return {"position": position[self.nodes], "velocity": to_array(self.velocity)[self.nodes], "values": values}

    def save(self):
        return _pack(to_array(self.displacement), to_array(self.velocity))

    def restore(self, state):
        self.displacement, self.velocity = (to_data(array, self.space) for array in _unpack(state))
