//! Codes read from a matrix or from LaTeX, against the same codes written as sums.

use ldic_code::LinearCode;
use ldic_field::Gf;

fn read(problem: &str, order: u64, text: &str) -> Result<(LinearCode, Vec<String>), String> {
    ldic_formats::read_code(crate::problem(problem), Gf::new(order).ok(), text)
        .map_err(|error| error.to_string())
}

/// The warnings about a text that is the same code as these sums.
#[track_caller]
fn check(problem: &str, order: u64, text: &str, sums: &str) -> Vec<String> {
    let expected =
        LinearCode::from_notation(crate::problem(problem), Gf::new(order).unwrap(), sums);
    let (code, warnings) = read(problem, order, text).unwrap();
    assert_eq!(code, expected.unwrap(), "{text}");
    warnings
}

#[track_caller]
fn refused(text: &str, cause: &str) {
    let error = read("cycle:3", 3, text).unwrap_err();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn a_matrix_in_any_syntax_and_either_way_round() {
    for text in [
        "1 1\n2 0\n0 1",
        "1,2,0\r\n1,0,1\r\n",
        "[1 1; -1 0; 0 1]",
        "1 -1 0; 1 0 1",
        "L = np.array([[1, -1, 0], [1, 0, 1]])",
        "matrix(GF(3), [[1, 1], [2, 0], [0, 1]])",
        "\\begin{bmatrix} 1 & -1 & 0 \\\\ 1 & 0 & 1 \\end{bmatrix}",
        "\\begin{align*}\nL = \\begin{pmatrix} 1 & 2 & 0 \\\\\n 1 & 0 & 1 \\end{pmatrix}\n\\end{align*}",
        "x3,x1,x2\n0,1,2\n1,1,0",
        ",c1,c2\nx2,2,0\nx1,1,1\nx3,0,1",
    ] {
        assert_eq!(check("cycle:3", 3, text, "x1-x2, x1+x3"), [""; 0], "{text}");
    }
    check("ann: bob\nbob: ann", 2, "bob,ann\n1,0\n1,1", "x2, x1+x2");
}

#[test]
fn the_parts_of_a_message_are_next_to_each_other() {
    let sums = "x1[1] + x2[2], x1[2] + x2[1]";
    check("complete:2", 2, "1 0\n0 1\n0 1\n1 0", sums);
    check("complete:2", 2, "1 0 0 1\n0 1 1 0", sums);
    check("complete:2", 2, "x1[1],x2[1],x1[2],x2[2]\n1,0,0,1\n0,1,1,0", sums);
}

#[test]
fn what_is_assumed_draws_a_warning() {
    let square = check("cycle:3", 2, "1 0 1\n1 1 0\n0 0 1", "x1+x2, x2, x1+x3");
    assert!(square[0].contains("each column is taken as a symbol"));
    let titled = check("cycle:3", 2, "My best code so far\n1 1 0\n1 0 1", "x1+x2, x1+x3");
    assert!(titled[0].contains("is taken as a title"));
}

#[test]
fn sums_in_a_display() {
    let text = "Let % \\begin{align}\n\\begin{align} c_1 &= x_1 \\nonumber \\\\ &\\quad + x_2, \\\\\n c_2 &= x_1\n \\oplus x_3. \\end{align}";
    check("cycle:3", 2, text, "x1+x2, x1+x3");
    let two = "\\begin{gather*} x_1 + x_2 \\end{gather*} and \\begin{gather*} x_3 \\\\ -x_1 \\end{gather*}";
    check("cycle:3", 3, two, "x1+x2, x3, -x1");
}

#[test]
fn a_fault_is_named_in_the_terms_of_its_form() {
    refused("1 1\n1 0", "the matrix is 2 by 2");
    refused("1 1 0\n1 0", "line 2: row 2 has 2 entries, not 3");
    refused("1 1 0\n1 0 3", "line 2: 3 is not in GF(3)");
    refused("1 1 0\n1 0 0.5", "row 2 has `0.5` in column 3");
    refused("x1,x2,x4\n1,1,0", "there is no message 4");
    refused("x1,x2,x2\n1,1,0", "name the same message");
    refused("x1+x2, x1+x4", "symbol 2: there is no message 4");
    refused("x1, x2, x4", "symbol 3: there is no message 4");
    refused("x1 + x2\nx1 + y3", "symbol 2: expected a message");
    refused("matrix(GF(5), [[1, 1, 0]])", "over GF(5), not GF(3)");
    refused("\\begin{align*} c_1 &= x_1", "has no \\end");
}
