from harness.flatzinc import output_variables


def test_output_variables_of_text_flatzinc(tmp_path):
    flatzinc = tmp_path / "model.fzn"
    flatzinc.write_text(
        "var 1..3: hidden ::var_is_introduced;\n"
        "var set of 1..3: s:: is_defined_var:: output_var;\n"
        "array [1..2] of var int: a:: output_array([1..2]) = [hidden,1];\n"
    )
    assert output_variables(flatzinc) == {"s", "a"}


def test_output_variables_of_json_flatzinc(tmp_path):
    flatzinc = tmp_path / "model.fzn.json"
    flatzinc.write_text('{"variables": {"x": {}, "y": {}}, "output": ["x"], "solve": {}}')
    assert output_variables(flatzinc) == {"x"}
