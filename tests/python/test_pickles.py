"""The package of commit 83d5cc5 wrote results-1.pickle, and printed these figures."""

import pickle

import matplotlib.pyplot as plt
import pytest
from support import ROOT

from machosim.plot import draw


@pytest.fixture(params=["as stored", "stored again"])
def stored(request):
    loaded = pickle.loads((ROOT / "tests/fixtures/results-1.pickle").read_bytes())
    return loaded if request.param == "as stored" else pickle.loads(pickle.dumps(loaded))


def test_the_first_releases_pickles_keep_their_values(stored):
    assert stored["results"]["smc"].rate.value == 2.2153941705797447e-06
    assert stored["results"].notes == stored["results"][0].notes == ()
    assert stored["limits"].ensemble.low[1] == pytest.approx(0.04376852, abs=1e-8)
    assert stored["fit"].mass.value == 0.3768288742173921
    assert stored["fit"].log_likelihood == -15.549660211354464
    assert stored["grid"].log_likelihood.shape == (2, 3)
    assert stored["status"].done == 2


@pytest.mark.parametrize(("name", "rows"), [("results", 2), ("limits", 3), ("fit", 2)])
def test_the_first_releases_pickles_make_tables_and_plots(stored, name, rows):
    assert len(stored[name].to_table()) == rows
    figure = draw(stored[name])
    assert figure.axes[0].has_data()
    plt.close(figure)


def test_a_pickle_keeps_what_the_user_attached(stored):
    stored["results"].label = "first try"
    assert pickle.loads(pickle.dumps(stored["results"])).label == "first try"
