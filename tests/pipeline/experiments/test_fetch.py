import gzip
import hashlib
import tarfile
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from kbread.pipeline import KbreadError, fetch
from kbread.pipeline.experiments.datasets.catalogue import bundled_datasets
from kbread.pipeline.experiments.setup import Setup

TEXT = b"Lima\tlies in\tPeru\n"
DIGEST = hashlib.sha256(TEXT).hexdigest()


@pytest.fixture
def describe(tmp_path, monkeypatch):
    """Publish a few files on loopback, and return a function that writes a description of them."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (site := tmp_path / "site").mkdir()
    (site / "triples.tsv").write_bytes(TEXT)
    with zipfile.ZipFile(site / "all.zip", "w") as archive:
        archive.writestr("top/splits/one", TEXT)
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site))
    Thread(target=server.serve_forever, args=[0.01], daemon=True).start()

    def write(*lines):
        path = tmp_path / "set.toml"
        path.write_text(
            "[files]\n" + "\n".join(lines).replace("SITE", f"http://127.0.0.1:{server.server_port}")
        )
        return str(path)

    yield write
    server.shutdown()
    server.server_close()


def test_files_are_downloaded_unpacked_and_kept(describe, tmp_path, kbread):
    description = describe(
        f'"a/plain.tsv" = {{ url = "SITE/triples.tsv", sha256 = "{DIGEST}" }}',
        f'"a/packed.tsv.gz" = {{ url = "SITE/triples.tsv", sha256 = "{DIGEST}" }}',
        f'"member" = {{ url = "SITE/all.zip", member = "top/splits/one", sha256 = "{DIGEST}" }}',
        '"splits.tar.gz" = { url = "SITE/all.zip", member = "top/splits/" }',
    )
    plain, packed, member, folder = fetch(description, data=tmp_path / "data")
    assert plain.read_bytes() == gzip.decompress(packed.read_bytes()) == member.read_bytes() == TEXT
    with tarfile.open(folder) as archive:
        assert archive.getnames() == ["splits/one"]
    (tmp_path / "site" / "all.zip").unlink()
    plain.write_text("damaged")
    assert kbread("fetch", description, "--data", tmp_path / "data").code == 0
    assert plain.read_bytes() == TEXT


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f'x = {{ url = "SITE/triples.tsv", sha256 = "{DIGEST[::-1]}" }}', "wrong checksum"),
        ('x = { url = "SITE/gone" }', "404"),
        ('x = { url = "SITE/all.zip", member = "other" }', "holds other"),
        ('"../x" = { url = "SITE/triples.tsv" }', "outside the data folder"),
    ],
)
def test_a_failed_download_leaves_nothing(describe, tmp_path, line, cause):
    with pytest.raises(KbreadError, match=cause):
        fetch(describe(line), data=tmp_path / "data")
    assert not list(tmp_path.glob("data/*"))


def test_a_missing_file_names_the_data_set_to_fetch(tmp_path):
    with pytest.raises(KbreadError, match="kbread fetch reverb"):
        Setup(tmp_path, tmp_path).file("svo/reverb45k")


def test_every_data_set_gives_credit_and_licence():
    assert all(own.credit and own.licence and own.files for own in bundled_datasets().values())


@pytest.mark.parametrize("name", [name for name in bundled_datasets() if not name.endswith("-full")])
def test_checksums_are_those_of_the_public_files(public_file, name):
    from kbread.pipeline.experiments.datasets.fetch import _is_sound

    files = bundled_datasets()[name].files
    assert [path for path, file in files.items() if not _is_sound(public_file(path), file)] == []
