"""One simulation in the hands of a script."""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from chlorfem.api.inputs import Folder, Overrides, Physics, as_path, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.api.simulation import arguments
from chlorfem.api.simulation.controlled_runs import ControlledRuns, start
from chlorfem.api.simulation.field_values import FieldValues
from chlorfem.api.simulation.identity import check_identity, identity_of
from chlorfem.api.simulation.state_file import DAMAGED, read_state, write_state
from chlorfem.api.simulation.tags import Tags, by_material, tags_of
from chlorfem.case import Case, CaseLike
from chlorfem.errors import ChlorfemError, InputError, blame
from chlorfem.life import saved_state
from chlorfem.life.actions import Advance, Expose, Repair
from chlorfem.progress import Progress
from chlorfem.report.bundle import Bundle
from chlorfem.report.case_section import title_of
from chlorfem.report.text import span
from chlorfem.runtime import on_root
from chlorfem.transport.setup import build_model

if TYPE_CHECKING:
    import dolfinx

    from chlorfem.api.simulation.dolfinx_view import DolfinxView


class Simulation:
    """One member at the mean values, which you step through time, read and change.

    Use it in a `with` block, or call `close`. The repairs of the case are made as it advances.
    Under MPI every rank makes the same calls, except that one rank may call `at` alone.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        physics: Terms and fields to add to the equations, in place of those that the case names.
        times: The times at which the results keep profiles and fields, as in `["5 year"]`.
        mesh: A `dolfinx.mesh.Mesh` in metres, as the section. The case's section loses its shape
            and sizes, and keeps `material`, `cover` and the other keys of an imported mesh.
        cell_tags: `MeshTags` of its cells, which become regions.
        facet_tags: `MeshTags` of its facets, which become faces.
        regions: Names for the cell tags, such as `{"core": 1, "patch": [2, 3]}`.
        faces: Names for the facet tags. A tag with no name goes by its number.
    """

    def __init__(
        self,
        case: CaseLike,
        overrides: Overrides = None,
        *,
        engine: str | None = None,
        physics: Physics = None,
        times: Iterable[Any] | None = None,
        mesh: "dolfinx.mesh.Mesh[Any] | None" = None,
        cell_tags: "dolfinx.mesh.MeshTags | None" = None,
        facet_tags: "dolfinx.mesh.MeshTags | None" = None,
        regions: Mapping[str, int | Iterable[int]] | None = None,
        faces: Mapping[str, int | Iterable[int]] | None = None,
    ) -> None:
        if mesh is not None:
            from chlorfem.geometry.imported.from_dolfinx import section_from

            overrides = section_from(
                mesh,
                cell_tags,
                facet_tags,
                regions=regions,
                faces=faces,
                case=case,
                overrides=overrides,
            )
            engine = engine or "dolfinx"
        elif any(each is not None for each in (cell_tags, facet_tags, regions, faces)):
            raise InputError(
                "is missing. Tags and their names need the mesh that they mark.", "mesh"
            )
        self._open(prepare(case, overrides, engine, physics, times))

    def _open(self, case: Case) -> None:
        started = time.perf_counter()
        self._case, self._closed = case, False
        self._failure: BaseException | None = None
        self._view: DolfinxView | None = None
        with blame(case.origin.name):
            self._simulator = start(case, build_model(case))
        self._take_values()
        self._seconds = time.perf_counter() - started

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        where = f"at {span(self.time)} of {span(self._case.life)}, on the {self.engine} engine"
        return f"<Simulation of {title_of(self._case)!r} {where}{', closed' * self._closed}>"

    def close(self) -> None:
        """Free the engine. The last fields can still be read with `at`."""
        self._closed = True
        self._simulator.close()

    @property
    def case(self) -> Case:
        """The case as it was at first exposure."""
        return self._case

    @property
    def engine(self) -> str:
        """The engine in use: "compiled" or "dolfinx"."""
        return self._simulator.transport.engine.name

    @property
    def time(self) -> float:
        """The time reached, in s from first exposure."""
        return float(self._simulator.transport.time)

    @property
    def finished(self) -> bool:
        """Whether the end of the analysis period has been reached."""
        return self._simulator.member.finished

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings on its mesh and its exposure, which `results` would give too."""
        return tuple(self._simulator.transport.model.warnings)

    def advance(
        self, until: Any = None, *, event: str | None = None, progress: Progress | None = None
    ) -> bool:
        """Go on to a time or to an event, and by default to the end of the analysis period.

        If the case repairs at "initiation" or "cracking", a stop at that event comes before the
        repair, which the next `advance` makes.

        Args:
            until: A time from first exposure, such as `"10 year"` or a number of seconds; or the
                name of an event.
            event: "initiation", "cracking" or "repair", to stop there if it comes before `until`.
            progress: A function that is called with the fraction of the analysis period done.

        Returns:
            Whether it stopped at the event.
        """
        self._check_ready()
        goal = arguments.goal_of(self._case, self.time, until, event)
        with self._changing():
            self._simulator.listener.progress = progress
            return self._simulator.advance(*goal)

    def at(self, name: str, x: Any = None, y: Any = None, z: Any = None) -> Any:
        """The present value of a field at a point, in SI units.

        A coordinate is text such as `"20 mm"` or a number in m; a list or an array gives many
        points. A point on the joint of a repair is in the repair.

        Args:
            name: "temperature" (K), "humidity" (0 to 1), "water" (m³ per m³ of concrete),
                "free_chloride" (kg per m³ of pore water), "bound_chloride" or "total_chloride" (kg
                per m³ of concrete), "threshold_ratio" (C/C_crit), or the name of an added `Field`.
            x: The first coordinate. In a slab it is the depth below the top face.
            y: The second coordinate, in two or three dimensions.
            z: The third coordinate, in three dimensions.

        Returns:
            A float, or an array for many points. It is the same on every rank.
        """
        self._check_whole()
        if self._view and self._view.mesh.comm.size == 1:
            self._view.refuse_writes()
        points = arguments.points_of(self._simulator.model.mesh.dimension, x=x, y=y, z=z)
        values = self._values.at(name, points)
        return values if values.ndim else float(values)

    def repair(self, material: str | None = None) -> None:
        """Replace the concrete that the case's `[repair]` describes, now.

        With `when = []` in that table, the case makes no repairs of its own.

        Args:
            material: The name of one of the case's materials. By default, `repair.material`.
        """
        self._check_unfinished()
        if self._case.repair is None:
            raise InputError(
                "is missing, so there is no region to repair. Start the simulation with an "
                'override such as {"repair": {"when": [], "depth": "60 mm"}}.',
                "repair",
                self._case.origin.name,
            )
        member = self._simulator.member
        usual = member.policy.material(len(member.repairs))
        self._act(Repair(self.time, usual if material is None else material))

    def expose(self, changes: Mapping[str, Any]) -> None:
        """Change the exposure from now on. Its times still count from first exposure.

        Args:
            changes: New values for keys of `[exposure]`, as in `{"chloride": "3 kg/m^3 solution"}`
                or `{"faces.top.kind": "air"}`. A value of `None` removes the key.
        """
        self._check_unfinished()
        self._act(Expose(self.time, arguments.exposure_changes(changes)))

    def save(self, path: Folder) -> Path:
        """Write the whole state to one file, which `restore` reads on any engine and any ranks.

        Args:
            path: The file to write. It may replace an earlier state, but no other file.

        Returns:
            The path of the file.
        """
        self._check_ready()
        state, target = saved_state.state_of(self._simulator), as_path(path)
        on_root(lambda: write_state(target, state | {"identity": self._identity()}))
        return target

    def restore(self, path: Folder) -> None:
        """Go back or forward to a saved state. If that fails, the present state is kept.

        Args:
            path: A file that `save` wrote, in a simulation of the same case, overrides and physics.
        """
        self._check_open()
        source, case, model = as_path(path), self._case, self._simulator.model

        def read() -> dict[str, Any]:
            state = read_state(source)
            with _blamed(source):
                check_identity(state["identity"], self._identity())
            return state

        state, restored = on_root(read), start(case, model)
        try:
            with _blamed(source):
                saved_state.restore(restored, state)
        except BaseException:
            restored.close()
            raise
        self._simulator.close()
        self._simulator, self._failure = restored, None
        self._take_values()

    def results(
        self,
        *,
        refine: bool = True,
        verify: bool = False,
        out: Folder | None = None,
        progress: Progress | None = None,
    ) -> Results:
        """The results from first exposure up to now, as `run` gives them. The simulation can go on.

        Error control repeats the simulation at other resolutions, with the same repairs and changes
        of exposure. One that was made at an event is repeated at that event.

        Args:
            refine: Whether to give the results of a finer repeat, if the tolerance needs one. If
                false, they are those of this very simulation, with its estimated error.
            verify: Whether to repeat the run twice as fine, and report the difference.
            out: A folder to save the results in. By default, nothing is saved.
            progress: A function that is called with the fraction done, from 0 to 1.

        Returns:
            `Results`, whose headline says so if the analysis period has not ended yet.
        """
        self._check_ready()
        if not self.time:
            raise InputError("There are no results at first exposure. Call `advance` first.")
        reserve(out, "run", self._case)
        runs = ControlledRuns(self._simulator, self._simulator.actions, progress)
        return finished(runs.bundle(refine, verify, self._seconds), out)

    @property
    def mesh(self) -> "dolfinx.mesh.Mesh":
        """The DOLFINx mesh, in m. Of a symmetric section it holds only the part that is solved."""
        return self._dolfinx().mesh

    @property
    def cell_tags(self) -> "dolfinx.mesh.MeshTags":
        """The region of each cell of `mesh`. `regions` and `materials` explain the tags."""
        return self._dolfinx().cell_tags

    @property
    def facet_tags(self) -> "dolfinx.mesh.MeshTags":
        """The face of each exposed facet of `mesh`, or of each outer facet of your own mesh."""
        return self._dolfinx().facet_tags

    @property
    def regions(self) -> dict[str, int | tuple[int, ...]]:
        """The tag in `cell_tags` of each region, by its name. A group of yours may have several."""
        return dict(self._tags.regions)

    @property
    def materials(self) -> dict[str, tuple[int, ...]]:
        """The tags in `cell_tags` of each concrete that is in the member now, by its name."""
        names = [concrete.name for concrete in self._simulator.transport.concretes]
        return by_material(self._tags, self._simulator.model.mesh, names)

    @property
    def faces(self) -> dict[str, int | tuple[int, ...]]:
        """The tag in `facet_tags` of each face, by its name. A group of yours may have several."""
        return dict(self._tags.faces)

    def function(self, name: str) -> "dolfinx.fem.Function":
        """A field as a linear Lagrange function on `mesh`, which follows the simulation.

        It is for reading. After a write to it, the next call puts its values back and raises
        `InputError`. A node on a joint has the mean of its concretes, by volume.

        Args:
            name: The name of a field, as in `at`.
        """
        self._check_whole()
        return self._dolfinx().function(name, self._values)

    @cached_property
    def _tags(self) -> Tags:
        return tags_of(self._case, self._simulator.model.mesh)

    def _dolfinx(self) -> "DolfinxView":
        if self.engine != "dolfinx":
            raise InputError(
                'is "compiled", which has no DOLFINx objects. Start the simulation with '
                'engine="dolfinx", or read its fields with `at`.',
                "engine",
            )
        if self._view is None:
            from chlorfem.api.simulation.dolfinx_view import DolfinxView

            engine: Any = self._simulator.transport.engine
            self._view = DolfinxView(engine.domain, self._tags)
        return self._view

    def _identity(self) -> dict[str, Any]:
        return identity_of(self._case, self._simulator.model.mesh)

    def _act(self, action: Repair | Expose) -> None:
        carry_out = self._simulator.prepare(action)
        with self._changing():
            carry_out()

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """An error or Ctrl-C inside may leave the engine and the records at different times."""
        started = time.perf_counter()
        try:
            with blame(self._case.origin.name):
                yield
            self._take_values()
        except BaseException as error:
            self._failure = error
            raise
        finally:
            self._simulator.listener.progress = None
            self._seconds += time.perf_counter() - started

    def _take_values(self) -> None:
        simulator = self._simulator
        self._values = FieldValues(simulator.transport.model, simulator.member.snapshot("time"))
        if self._view:
            self._view.show(self._values)

    def _check_open(self) -> None:
        if self._closed:
            raise ChlorfemError("The simulation is closed. Do this inside its `with` block.")

    def _check_whole(self) -> None:
        if self._failure:
            raise ChlorfemError(
                f"The simulation was stopped midway by {type(self._failure).__name__}, so its "
                "state is not known. Restore a saved state, or start a new simulation."
            ) from self._failure

    def _check_ready(self) -> None:
        self._check_open()
        self._check_whole()
        if self._view:
            self._view.refuse_writes()

    def _check_unfinished(self) -> None:
        self._check_ready()
        if self.finished:
            raise InputError(
                f"The analysis period of {span(self._case.life, 5)} has ended, so this could have "
                "no effect. Start the simulation with a longer `life`."
            )


def run_to_the_end(case: Case, verify: bool, progress: Progress | None) -> Bundle:
    """`advance` and `results` for a prepared case, without any run that error control can spare."""
    simulation = Simulation.__new__(Simulation)
    simulation._open(case)
    with simulation:
        runs = ControlledRuns(simulation._simulator, [Advance(case.life)], progress)
        return runs.bundle(True, verify, simulation._seconds)


@contextmanager
def _blamed(path: Path) -> Iterator[None]:
    """Name the saved file in an error, also where its contents are not laid out as expected."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(DAMAGED, source=str(path)) from error
