"""The data sets that are known by name."""

from dataclasses import dataclass

from centrality_lab.datasets.synthetic import PowerLaw, Shape
from centrality_lab.errors import CentralityLabError, suggest


class DatasetUnavailable(CentralityLabError):
    """A data set is not on this machine, and cannot be downloaded."""


@dataclass(frozen=True)
class Edition:
    """One publisher's file of a data set. It is verified by its counts."""

    publisher: str
    file: str
    nodes: int
    edges: int
    url: str | None = None
    """None for a file in the package."""
    unpacked: str | None = None
    """The file's name once unpacked, as some browsers leave it."""


@dataclass(frozen=True)
class Dataset:
    """An undirected graph. Its first edition is the reference, and is preferred."""

    name: str
    description: str
    credit: str
    editions: tuple[Edition, ...]
    stand_in: Shape | None = None

    @property
    def packaged(self) -> bool:
        return self.editions[0].url is None


def _gzip(publisher: str, url: str, nodes: int, edges: int) -> Edition:
    file = url.rpartition("/")[2]
    return Edition(publisher, file, nodes, edges, url, file.removesuffix(".gz"))


def _snap(name: str, nodes: int, edges: int) -> Edition:
    folder = "https://snap.stanford.edu/data/bigdata/communities"
    return _gzip("SNAP", f"{folder}/{name}.ungraph.txt.gz", nodes, edges)


def _konect(name: str, nodes: int, edges: int) -> Edition:
    file = f"download.tsv.{name}.tar.bz2"
    return Edition("KONECT", file, nodes, edges, f"http://konect.cc/files/{file}", f"out.{name}")


_MPI_SWS = "http://socialnetworks.mpi-sws.mpg.de/data/facebook-links.txt.gz"

DATASETS = {
    dataset.name: dataset
    for dataset in (
        Dataset(
            "karate",
            "Friendships in a university karate club",
            "Zachary, Journal of Anthropological Research 33 (1977)",
            (Edition("NetworkX", "karate.tsv", 34, 78),),
        ),
        Dataset(
            "les_miserables",
            "Characters of Les Misérables who appear together",
            "Knuth, The Stanford GraphBase (1993)",
            (Edition("NetworkX", "les_miserables.tsv", 77, 254),),
        ),
        Dataset(
            "facebook",
            "Friendships in a regional network of Facebook",
            "Viswanath, Mislove, Cha and Gummadi, WOSN 2009",
            (
                _konect("facebook-wosn-links", 63_731, 817_035),
                _gzip("MPI-SWS", _MPI_SWS, 63_731, 817_090),
            ),
            # A broad, dense core.
            Shape(PowerLaw(0.73, 8), PowerLaw(1.1, 735), triangles=0.05),
        ),
        Dataset(
            "dblp",
            "Co-authorship in computer science",
            "Yang and Leskovec, ICDM 2012",
            (_snap("com-dblp", 317_080, 1_049_866), _konect("com-dblp", 317_080, 1_049_866)),
            # Small hubs and many triangles; one large clique sets λ₁.
            Shape(PowerLaw(0.6, 50), PowerLaw(0.75, 500), triangles=0.3, clique=117),
        ),
        Dataset(
            "youtube",
            "Friendships on YouTube",
            "Mislove et al., IMC 2007; Yang and Leskovec, ICDM 2012",
            (
                _snap("com-youtube", 1_134_890, 2_987_624),
                _konect("com-youtube", 1_134_890, 2_987_624),
            ),
            # A few huge hubs, and many leaves.
            Shape(PowerLaw(0.88, 1), PowerLaw(1.1, 507), triangles=0.03),
        ),
    )
}


def find_dataset(name: str) -> Dataset:
    """The data set of this name, in any letter case."""
    if name.lower() not in DATASETS:
        raise CentralityLabError(f"There is no data set {name!r}. {suggest(name, DATASETS)}")
    return DATASETS[name.lower()]
