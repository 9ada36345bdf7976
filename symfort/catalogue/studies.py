"""Chapter 7: the example studies."""

from symfort.catalogue.lecture import Lecture, Topic
from symfort.circuits.examples import example_path
from symfort.circuits.network import Network
from symfort.circuits.study import solve_study
from symfort.circuits.study_file import read_network
from symfort.figures.networks import one_line_diagram
from symfort.solutions.worked_study import work_network, work_study_fault
from symfort.support.tables import read_table


def _network(name: str) -> Network:
    return read_network(read_table(example_path(name)), name)


def _opening(d: Lecture) -> None:
    d.remark("""In a network, the fault is solved as before, once each sequence network has been
        reduced to what the fault sees. Two things need care. The zero-sequence network follows
        the grounding of each winding, and not the one-line diagram. And a star-delta transformer
        turns the positive sequence one way and the negative sequence the other.""")
    d.figure(
        one_line_diagram(_network("two-ends"), d.notation),
        "A small network that shows both.",
    )


CHAPTER = Topic("studies", "Fault studies", _opening)


def _study(d: Lecture, name: str, purpose: str) -> None:
    d.remark(purpose)
    study = solve_study(_network(name), d.notation)
    d.case("Before the fault")
    work_network(d, study)
    d.case("During the fault")
    work_study_fault(d, study.faults[0])


@CHAPTER.derivation("study-radial", "A generator, a transformer and a line")
def _radial(d: Lecture) -> None:
    _study(
        d,
        "radial",
        "One phase faults to ground at the end of the line. The delta hides the generator "
        "from the zero sequence, and on its side the fault shows in two phases.",
    )


@CHAPTER.derivation("study-two-ends", "A line fed from both ends")
def _two_ends(d: Lecture) -> None:
    _study(
        d,
        "two-ends",
        "One phase faults to ground, 40 per cent of the way along a 132 kV line. The data "
        "come on their own ratings, and the base is 100 MVA.",
    )


@CHAPTER.derivation("study-ungrounded", "An ungrounded system")
def _ungrounded(d: Lecture) -> None:
    _study(
        d,
        "ungrounded",
        "Behind a delta winding, a first ground fault draws no current. It moves the whole "
        "star of voltages instead, and the healthy phases rise to the line voltage.",
    )
