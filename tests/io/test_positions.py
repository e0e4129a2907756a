"""Positions from tables, in metres or in degrees."""

import numpy as np
import pytest

from mcc_offload import InputError
from mcc_offload.errors import InputWarning
from mcc_offload.io.csv.positions import read_positions

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def positions(*texts):
        paths = [tmp_path / f"{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return read_positions(*paths)

    return positions


def haversine(one, other):
    (north, east), (other_north, other_east) = np.radians(one).T[..., None], np.radians(other).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return 2 * 6371e3 * np.arcsin(np.sqrt(np.sin((north - other_north) / 2) ** 2 + across))


@pytest.mark.parametrize("centre", [(-37.81, 144.96), (0, 0), (69.65, 18.96), (-16.8, 180), (89.6, -60)])
def test_distances_are_those_of_the_great_circle(read, centre):
    places = centre + np.random.default_rng(0).uniform(-0.3, 0.3, (50, 2))
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    sites, people = places[:10], places[10:]
    stations, users = read(
        "SITE_ID,LATITUDE,LONGITUDE,NAME,STATE,POSTCODE,SITE_PRECISION,ELEVATION\n"
        + "".join(
            f'{9000 - 7 * at},{north},{east},"{at} King St; roof, (km)",VIC,3000,Within 10 meters,\n'
            for at, (north, east) in enumerate(sites)
        ),
        "IP,Longitude,City,Latitude\n" + "".join(f"1.2.3.4,{east},Town,{north}\n" for north, east in people),
    )
    distances = np.linalg.norm(stations[:, None] - users, axis=-1)
    np.testing.assert_allclose(distances, haversine(sites, people), rtol=1e-4)


def test_a_first_place_at_0_and_1_is_no_heading(read):
    assert read("x,y\n0,1\n30,40")[0].tolist() == [[0, 1], [30, 40]]


def test_x_is_east_and_y_is_north(read):
    _, users = read("lat,lng\n60,10", "lat,lng\n60.001,10\n60,10.002")
    np.testing.assert_allclose(users, [[0, 111.2], [111.2, 0]], atol=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n-100,250.5\n1200,0",
        "Name;Y [m];X [m];height (km)\na;250,5;-100;1\nb;0;1200;2",
        "pos_x_km,pos_y_km\n-0.1,0.2505\n1.2,0",
        "Sites in km\nx,y\n-0.1,0.2505\n1.2,0",
        "# x y\n-1.0e+02 2.505e+02\n1.2e+03 0.0e+00",
        '"x" "y"\n"1" -100 250.5\n"2" 1200 0',
        "station,x,y\n2,1.2 km,0\n1,-100,250.5",
    ],
)
def test_metres_in_many_forms(read, text):
    assert read(text)[0].tolist() == [[-100, 250.5], [1200, 0]]


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["10,20\n30,40"], "needs one column .* headed by nothing"),
        (["x (ft),y (ft)\n10,20"], "in m or km"),
        (["user_x,bs_x,y\n10,20,30"], "needs one column"),
        (["x,y\n10,20\n30,"], "line 3, column 2: has no value"),
        (['x,y,name\n10,20,"hill\n30,40,port'], "line 2: a quote is opened"),
        (["x,y\n,0\n30,40"], "line 2, column 1: has no value"),
        (["site,x,y,name\nA,,,hill\nB,30,40,port"], "has no position"),
        (["x,y\n10,20\n30,5,40"], "line 3 has more fields"),
        (["lat,lon\n144.9,-37.8"], "line 2, column 1: 144.9 is no latitude"),
        (["x,y\n144.96,-37.81\n144.97,-37.82"], "read in metres"),
        (["x,y,lat,lon\n10,20,48.1,11.5"], "has x and y, and also latitude"),
        (["lat,lon\n48.1,11.5", "lat,lon\n11.5,48.1"], "km from the centre"),
        (["lat,lon\n48.1,11.5", "x,y\n10,20"], r"has latitudes and longitudes, but .*1\.csv has x and y"),
    ],
)
def test_doubtful_positions_name_the_file_and_the_cause(read, texts, words):
    with pytest.raises((InputError, InputWarning), match=rf"\d\.csv.*{words}"):
        read(*texts)
