import json
from types import SimpleNamespace

import pytest

from cyclewise.cli import main
from tests.helpers import save_csv


@pytest.fixture
def desk(tmp_path, monkeypatch, capsys):
    """Run `adopt` and `order` on items given as dictionaries by field, with the plan kept in kept.xlsx."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0, **options):
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        found = main([*words, *flags])
        printed = capsys.readouterr()
        assert found == status, printed.err
        if status:
            return printed.err
        return json.loads(printed.out) if "--json" in words else " ".join(printed.out.split())

    def export(items):
        fields = list(dict.fromkeys(name for item in items for name in item))
        return save_csv(tmp_path / "export.csv", [fields, *(map(item.get, fields) for item in items)]).name

    def adopt(items, **options):
        return run("adopt", export(items), "--json", output="kept.xlsx", **options)

    def order(items, on, **options):
        return run("order", export(items), "--json", settings="kept.xlsx", on=on, **options)

    return SimpleNamespace(folder=tmp_path, run=run, export=export, adopt=adopt, order=order)
