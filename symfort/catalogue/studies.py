"""Chapter 7: the example studies."""

from symfort.catalogue.lecture import Lecture, Topic, right
from symfort.circuits.examples import example_path
from symfort.circuits.study import solve_study
from symfort.circuits.study_file import read_network
from symfort.formula.tree import ZERO, Equation, Symbol
from symfort.solutions.study_given import introduce, work_data
from symfort.solutions.study_results import show_flows, show_prefault
from symfort.solutions.worked_study import work_study_fault
from symfort.support.messages import say
from symfort.support.tables import read_table


def _opening(d: Lecture) -> None:
    d.remark("""Fault studies set the ratings of breakers and the settings of relays. A study adds
        one step to the last chapter: each sequence network is first reduced to what the fault sees
        of it. Two things need care. The zero-sequence network follows the grounding of each
        winding, and not the one-line diagram. And a star-delta transformer turns the positive
        sequence one way and the negative sequence the other.""")


CHAPTER = Topic("studies", "Fault studies", _opening)


def _study(d: Lecture, name: str, purpose: str, meaning: str) -> None:
    d.remark(purpose)
    study = solve_study(read_network(read_table(example_path(name)), name), d.notation)
    introduce(d, study)
    work_data(d, study)
    show_prefault(d, study)
    d.case("At the fault")
    work_study_fault(d, study, study.faults[0])
    d.case("In the rest of the network")
    show_flows(d, study, study.faults[0], in_full=False)
    d.remark(meaning)


@CHAPTER.derivation("study-radial", "A generator, a transformer and a line")
def _radial(d: Lecture) -> None:
    _study(
        d,
        "radial",
        """A generator feeds a line through a transformer whose star point is grounded through
        $Z_n$. One phase faults to ground at the far end. We work in symbols, to see which
        impedances limit the current.""",
        """The zero-sequence impedance of the generator stands in no result, since the delta hides
        it, while $Z_n$ counts three times. On the generator's side the fault looks like one between
        two phases: they carry opposite currents, and the third carries none. A ground relay there
        sees nothing.""",
    )


@CHAPTER.derivation("study-two-ends", "A line fed from both ends")
def _two_ends(d: Lecture) -> None:
    _study(
        d,
        "two-ends",
        """A 132 kV line joins a power station to the grid. One phase faults to ground, 40 per cent
        of the way from the station. Each element comes with data on its own rating, so the first
        step is to bring all to one base.""",
        """Both ends feed the fault, so both breakers must open. The healthy phases of the line
        carry current too, although the fault draws none from them: the two ends share the zero
        sequence in other proportions than the positive and the negative.""",
    )


@CHAPTER.derivation("study-ungrounded", "An ungrounded system")
def _ungrounded(d: Lecture) -> None:
    _study(
        d,
        "ungrounded",
        """A plant is fed from a delta winding, and none of its star points is grounded. One phase
        faults to ground at the motors. The capacitance of the cable is left out.""",
        """The load currents are those from before the fault, so the plant can run on. The price is
        that the healthy phases stand at the line voltage above ground, and that a second fault
        would be a short circuit. The first is found by its zero-sequence voltage.""",
    )


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    d.remark("""Every study takes the same steps. Bring the data to one base. Draw the three
        sequence networks, the zero-sequence one by the grounding of each winding. Reduce each to
        its Thevenin equivalent at the fault, and connect the three as the fault demands. Then
        carry the sequence currents back through their own networks, turn them at each transformer,
        and only at the end add them up to phases.""")
    d.restate(
        "study-radial",
        20,
        why="In a radial network, the whole path from the source limits a ground fault.",
    )


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    def radial() -> None:
        d.adopt("study-radial", 20)
        data = {"g": "3j/20", "t": "j/10", "l": "j/5", "l0": "3j/5"}
        d.assume_all("E = 1", *(Equation(Symbol("Z", k), d.node(z)) for k, z in data.items()))

    with d.working():
        radial()
        d.assume(Equation(Symbol("Z", "n"), ZERO))
        at_fault, at_generator = d.number("|I_1|", "pu"), d.number("|I_1|/√3", "pu")
    d.exercise(
        """In [study-radial], the EMF is 1 per unit. The reactances are 0.15 for the generator, 0.10
        for the transformer and 0.20 for the line, which has 0.60 in the zero sequence. The star
        point is solidly grounded. Find the current in the fault, and that in the generator.""",
        say(
            "{fault} in the fault, and {generator} in two phases of the generator.",
            fault=right(at_fault),
            generator=right(at_generator),
        ),
    )
    with d.working():
        radial()
        d.assume("I_1 = -j e^{jπ/6} E")
        reactor = d.number(Symbol("Z", "n"), "pu")
    d.exercise(
        "Which reactor in the star point brings that fault current down to 1 per unit?",
        say(
            "{reactor}. It does nothing against faults between the phases.", reactor=right(reactor)
        ),
    )
