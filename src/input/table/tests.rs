use super::*;

fn table(text: &str) -> Table {
    Table::parse("t.csv", text).unwrap()
}

fn values(table: &Table) -> Vec<Vec<Option<f64>>> {
    table.rows.iter().map(|row| row.values.clone()).collect()
}

#[test]
fn rows_keep_their_lines_and_gaps() {
    let table = table("Title\n\n\"x\n(dB)\",a,b,who\n\n1,,0.5,me\n# note\n,,\n2,3,NaN,you\nEnd\n");
    assert_eq!(table.header, ["x\n(dB)", "a", "b", "who"]);
    let lines: Vec<_> = table.rows.iter().map(|row| row.line).collect();
    assert_eq!(lines, [6, 9]);
    let rows = [
        [Some(1.0), None, Some(0.5), None],
        [Some(2.0), Some(3.0), None, None],
    ];
    assert_eq!(values(&table), rows);
    assert_eq!(table.numeric_columns(), [0, 1, 2]);
}

#[test]
fn a_header_may_be_numbers_or_a_comment_or_absent() {
    assert_eq!(table("cells,1,2\n0,3,4").header, ["cells", "1", "2"]);
    assert_eq!(table("# x y\n1 2").header, ["x", "y"]);
    assert!(table("A title\n1,2").header.is_empty());
}

#[test]
fn only_a_unit_makes_a_column_percent() {
    let table = table("x,load 50%,95% low,BLER [%]\n1,2,3,4");
    assert_eq!(values(&table), [[1.0, 2.0, 3.0, 0.04].map(Some)]);
}

#[test]
fn other_cells_settle_a_mark_before_three_digits() {
    for text in ["1,500;0,25", "1.500;0.25"] {
        assert_eq!(values(&table(text)), [[Some(1.5), Some(0.25)]]);
    }
}

#[test]
fn doubtful_cells_are_refused_with_their_line() {
    let long = "1,2\n".repeat(ROW_LIMIT + 1);
    let wide = "1,".repeat(COLUMN_LIMIT + 1);
    for (text, start) in [
        ("x;y\n1,500;2", "2: \"1,500\" could mean 1.5 or 1500"),
        ("x;y\n1.500;0,2", "2: \"1.500\" could mean"),
        ("x,y\n1,0,5", "2: 3 cells under a header of 2"),
        (
            "x,y\n1,0.5x\n2,0.1",
            "2: \"0.5x\" in column 2 is not a number",
        ),
        ("O,0.5\n2,0.1", "1: \"O\" in column 1"),
        ("1,0.5\n2,0.1\n3;0.01", "3: \"3;0.01\" in column 1"),
        ("1,0.5\nx,y\n2,0.1", "2: \"x\" in column 1"),
        ("1,0.5,\"a\n2,0.1,b", "1: \"a\\n2,0.1,b\" in column 3"),
        ("x,y\n", "1: found no row with two numbers"),
        ("", "1: found no row with two numbers"),
        (&long, "20001: more than the limit of 20000 rows"),
        (&wide, "1: more than the limit of 256 columns"),
    ] {
        let message = Table::parse("t.csv", text).unwrap_err().to_string();
        assert!(message.starts_with(&format!("t.csv:{start}")), "{message}");
    }
}
