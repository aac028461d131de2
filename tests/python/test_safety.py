"""Nothing that Python code does may crash the process. These run under ASan too."""
import gc
import io
import itertools
import random
import signal
import subprocess
import sys
import threading
import time
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor

import igeskit
import numpy as np
import pytest
from igeskit import _core

# How to make each kind of dependent from the block, and how to make it use the library.
DEPENDENTS = {
    "scene": (lambda m: m.scene(1), lambda x: x.measure().volume),
    "body": (lambda m: m.bodies[0], lambda x: x.closest((9, 9, 9)).distance),
    "face": (lambda m: m.faces[0], lambda x: x.contains(0.5, 0.5)),
    "surface": (lambda m: m.faces[0].surface, lambda x: x(0.5, 0.5)[0]),
    "edge": (lambda m: m.edges[0].curve, lambda x: x.measure().length),
    "points": (lambda m: m.faces[0].surface.evaluate(0.5, 0.5), lambda x: x.normal[0]),
    "nurbs": (lambda m: m.faces[0].to_nurbs().surface, lambda x: x.to_original(0.5, 0.5)[0]),
    "mesh": (lambda m: m.mesh(), lambda x: x.export(io.BytesIO(), "glb")),
    "group": (lambda m: m.mesh().split().popitem()[1], lambda x: x.export(io.BytesIO(), "obj")),
    "picture": (lambda m: m.picture((32, 32)), lambda x: x.save(io.BytesIO(), "svg")),
    "measures": (lambda m: m.measure(), lambda x: x.inertia[0, 0]),
    "section": (lambda m: m.section(z=1), lambda x: x.area),
    "solid": (lambda m: m.solid(1), lambda x: x.contains((1, 1, 1))),
    "revolved": (lambda m: m.solid(1).revolve((0, 0, 1), origin=(-1, 1.5, 0)),
                 lambda x: len(x.faces)),
}


def new_block():
    model = igeskit.Model()
    model.add("block", size=(2, 3, 4))
    return model


@pytest.mark.parametrize("kind", DEPENDENTS)
def test_a_result_keeps_its_model_alive(kind):
    make, use = DEPENDENTS[kind]
    model = new_block()
    expected = use(make(model))
    orphan = make(new_block())
    gc.collect(0)
    assert use(orphan) == expected


@pytest.mark.parametrize("kind", DEPENDENTS)
def test_an_edit_outdates_what_was_made_before(kind):
    make, use = DEPENDENTS[kind]
    model = new_block()
    old = make(model)
    model[1].update(size=(2, 3, 5))
    with pytest.raises(igeskit.OutdatedError):
        use(old)
    assert repr(old)
    use(make(model))


@pytest.mark.parametrize("edited", [False, True])
def test_objects_can_be_freed_in_every_order(edited):
    for order in itertools.permutations(range(5)):
        model = new_block()
        solid = model.solid(1)
        objects = [model, solid, solid.mesh(), model.edges[0].curve, model.section(z=1)]
        uses = [len, repr, lambda x: x.normals, lambda x: x.measure(), lambda x: x.area]
        if edited:
            model[1].update(size=(1, 1, 1))
        del model, solid
        for index in order:
            objects[index] = None
            for each, use in zip(objects, uses):
                if each is not None and not edited:
                    use(each)


def test_a_model_is_freed_without_the_cycle_collector():
    gc.disable()
    try:
        model = new_block()
        for make, use in DEPENDENTS.values():
            use(make(model))
        watched = [weakref.ref(model), weakref.ref(model._scene)]
        del model
        assert [each() for each in watched] == [None, None]
    finally:
        gc.enable()


def test_calls_leak_no_memory_of_the_librarys():
    """The cap counts every byte that the model's context holds, so a leak would reach it."""
    new_block().write(stream := io.BytesIO())
    model = igeskit.read(stream.getvalue(), threads=1, max_memory=4 << 20)
    for _ in range(60):
        model[1].update()
        for kind in ("body", "edge", "nurbs", "group", "measures", "section", "solid"):
            make, use = DEPENDENTS[kind]
            use(make(model))
        assert len(model.rays(np.ones((1000, 3)), (0, 0, 1))) == len(model.sample(1000))


def test_running_out_of_memory_raises():
    new_block().write(stream := io.BytesIO())
    outcomes = set()
    for cap in np.geomspace(1e4, 3e7, 25):
        for make, use in DEPENDENTS.values():
            try:
                use(make(igeskit.read(stream.getvalue(), max_memory=cap)))
                outcomes.add("done")
            except igeskit.OutOfMemoryError:
                outcomes.add("refused")
    assert outcomes == {"done", "refused"}


def test_converted_models_outlive_their_source():
    models = [new_block().to_brep(), new_block().to_brep().to_nurbs()]
    assert [model.measure().volume for model in models] == pytest.approx([24, 24])


def test_threads_share_a_model(rotor):
    points = np.random.default_rng(1).uniform(-50, 50, (200, 3))

    def work(model):
        return (model.closest(points).signed.tolist(), model.measure().volume,
                model.mesh().triangles.tolist(), model.surface(79)(0.5, 0.5).tolist())

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, [rotor] * 4)) == [work(igeskit.read(igeskit.SAMPLE_PART))] * 4


def test_editing_while_threads_read_raises_or_works():
    model, done, volumes = new_block(), threading.Event(), set()

    def read():
        while not done.is_set():
            try:
                volumes.add(round(model.measure().volume))
                model.mesh().export(io.BytesIO(), "stl")
            except igeskit.OutdatedError:
                pass
            time.sleep(0.001)

    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(read) for _ in range(3)]
        try:
            for step in range(300):
                try:
                    model[1].update(size=(2, 3, 4 + step % 2))
                except igeskit.BusyError:
                    pass
                time.sleep(0.0005)
        finally:
            done.set()
        for reader in readers:
            reader.result()
    assert volumes and volumes <= {24, 30}


def test_arrays_that_another_thread_spoils_do_no_harm(rotor):
    points, t, done = np.ones((2000, 3)), np.full(100_000, 0.5), threading.Event()
    curve = rotor.curve(3)

    def spoil():
        while not done.is_set():
            for value in (np.nan, np.inf, 0.5, 0.5, 0.5):
                points[:], t[:] = value, value

    with ThreadPoolExecutor(1) as pool:
        pool.submit(spoil)
        for use in [lambda: curve(t), lambda: rotor.contains(points)] * 10:
            try:
                assert len(use())
            except ValueError:
                pass
        done.set()


def test_callbacks_cannot_edit_the_model_under_a_call(rotor):
    def edit(*arguments):
        rotor[79].name = "Changed"

    with pytest.raises(igeskit.BusyError):
        rotor.mesh(progress=edit)
    with pytest.raises(igeskit.BusyError):
        rotor.write(type("Stream", (), {"write": edit})())
    edit()


def test_progress_is_reported_and_cancels_by_raising(rotor):
    reports = []
    rotor.mesh(progress=lambda *report: reports.append((*report, rotor.surface(79).de)))
    assert reports[-1][1] == 1 and all(stage and 0 <= done <= 1 for stage, done, _ in reports)

    def cancel(stage, fraction):
        raise InterruptedError

    points = np.ones((1000, 3))
    for work in (lambda **how: igeskit.read(igeskit.SAMPLE_PART, **how), rotor.measure, rotor.mesh,
                 lambda **how: rotor.closest(points, **how),
                 lambda **how: rotor.contains(points, **how),
                 lambda **how: rotor.rays(points, (0, 0, 1), **how),
                 lambda **how: rotor.sample(1000, **how), lambda **how: rotor.section(z=9, **how)):
        with pytest.raises(InterruptedError):
            work(progress=cancel)
        work()


@pytest.mark.parametrize("work", [
    lambda model: model.closest, lambda model: model.contains,
    lambda model: model.surface(79).closest,
])
def test_ctrl_c_from_another_thread_cancels(rotor, work):
    """The listener is no Python function, so only the C module can notice the signal in time."""
    points, reports = np.random.default_rng(1).uniform(-9, 9, (2_000_000, 3)), {}
    work(rotor)(points[:1])

    def interrupt():
        while not reports:
            time.sleep(0.001)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        work(rotor)(points, progress=reports.__setitem__)
    assert max(reports.values()) < 1


def test_python_may_exit_while_a_daemon_thread_works():
    script = """if True:
        import igeskit, numpy, threading
        model, started = igeskit.read(igeskit.SAMPLE_PART, threads=3), threading.Event()
        model.closest((1, 1, 1))
        work = lambda: model.closest(numpy.ones((10**6, 3)), progress=lambda *_: started.set())
        threading.Thread(target=work, daemon=True).start()
        started.wait()
        class Slow:
            def __del__(self, sleep=__import__("time").sleep):
                sleep(0.2)
        slow = Slow()"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_damaged_files_raise_or_work(testdata):
    chance = random.Random(1)
    files = sorted((testdata / "faces").glob("*.igs")) + sorted((testdata / "solids").glob("*.igs"))
    measured = 0
    for path in files:
        data = bytearray(path.read_bytes())
        for _ in range(2):
            data[chance.randrange(len(data))] = chance.choice(b"0123456789,.-H")
        with warnings.catch_warnings(action="ignore"):
            try:
                model = igeskit.read(data)
                assert [(entity.params, repr(entity)) for entity in model]
                measured += len(model.bodies.table()["volume"])
                model.mesh(max_triangles=100_000)
            except igeskit.IgesError:
                pass
    assert measured > len(files) / 2


def test_the_c_module_refuses_whatever_it_is_given():
    model, stale = new_block(), new_block()
    face = model.faces[0]
    old = stale.faces[0].surface._handle
    stale[1].name = "Edited"
    mesh = model.mesh()
    handles = [model._handle, model._scene.handle, model._scene.index, model._scene.survey,
               model._scene.topology, face._handle, face.surface._handle, mesh._handle,
               model.edges[0].curve._handle, model.solid(1)._handle, old, None,
               face.surface.to_nurbs()._handle, _core.recognize(model._scene.handle, 0)]
    loop = []
    loop.append(loop)
    values = [None, 0, 1, -1, 2**62, 2**70, np.nan, "", "\0", b"abc", (), (0, 1), {}, {1: 2}, loop,
              np.ones(3), np.ones(6), np.full(12, np.nan), np.ones(6)[::2], np.ones(5, "i4"), len,
              ({"kind": 5, "degree": 2**62}, np.ones(6), None, None, None),
              ({"kind": 6}, None, None, None, None), ({"kind": 99}, None, None, None, old)]
    keywords = ["order", "tolerance", "threads", "scope", "shade", "ends", "u", "axis", "nothing"]
    chance, answers = random.Random(1), 0
    changes = ("set_", "put_", "swap_")
    functions = [value for name, value in vars(_core).items()
                 if type(value) is type(len) and not name.startswith(changes)]
    for function in [*functions, *(getattr(_core, name) for name in dir(_core)
                                   if name.startswith(changes[:2]))]:
        for first, _ in itertools.product(handles + values[-3:], range(25)):
            arguments = chance.choices(values, k=chance.choice([0, 1, 1, 2, 2, 3]))
            named = {chance.choice(keywords): chance.choice(values)} if chance.random() < .3 else {}
            try:
                function(first, *arguments, **named)
                answers += 1
            except (igeskit.IgesError, TypeError, ValueError, IndexError, OverflowError,
                    MemoryError, BufferError):
                pass
    assert answers > 500
    with pytest.raises(TypeError):
        _core.Handle()
