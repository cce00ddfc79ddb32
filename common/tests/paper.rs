//! The worked examples and figures of *Computation of numerical semigroups by means of seeds*.

use seedcount_common::{Bits, Node, Word};

fn table(node: &Node) -> String {
    let digits = |row: &Vec<bool>| row.iter().map(|&seed| if seed { '1' } else { '0' }).collect();
    node.seed_table().iter().map(digits).collect::<Vec<String>>().join(" ")
}

/// Each child's table, with the index s of the member that it lacks.
fn tables_of_children(node: &Node) -> Vec<String> {
    let index = |child: &Node| child.frobenius() - node.genus();
    node.children().map(|child| format!("s={}: {}", index(&child), table(&child))).collect()
}

#[test]
fn the_first_example_and_its_children() {
    let node = Node::from_gaps([1, 2, 3, 4, 6, 7]).unwrap();
    assert_eq!(table(&node), "11011 111");
    assert_eq!(
        tables_of_children(&node),
        [
            "s=2: 10111 1111",
            "s=3: 01101 101 11",
            "s=5: 10000 000 0 1 11",
            "s=6: 00000 000 0 0 1 11"
        ]
    );
}

#[test]
fn the_second_example_and_its_children() {
    let node = Node::from_gaps([1, 2, 3, 4, 5, 6, 7, 9, 12, 13]).unwrap();
    assert_eq!(node.to_string(), "{0,8,10,11,14,→}");
    assert_eq!(table(&node), "11010000 01 1 111");
    assert_eq!(
        tables_of_children(&node),
        ["s=4: 10100000 11 1 1111", "s=5: 01000001 00 1 101 11", "s=7: 00000000 00 0 000 0 1 11"]
    );
}

/// Figure 2, read depth first and without ℕ.
#[test]
fn the_strings_of_the_first_nodes() {
    let figure = "
        10/11 110/111 1110/1111 11110/11111 111110/111111 1111010/1110111 11110010/11000111
        111100010/100000111 1111000010/0000000111 111010/110111 1110110/1011111
        11101010/01010111 1110100010/0000000111 1110010/1000111 11100110/00011111
        11100010/00000111 11010/10111 110110/011111 11011010/10110111 110110010/001000111
        11010010/00000111 110010/000111 1010/0111 101010/010111 10101010/01010111
        1010101010/0101010111";
    let mut strings = Vec::new();
    Node::FIRST.visit(5, |node| {
        let digits = |string: Bits| -> String {
            (0..node.conductor()).map(|bit| if string.has(bit) { '1' } else { '0' }).collect()
        };
        strings.push(format!("{}/{}", digits(node.gap_string()), digits(node.seed_string())));
    });
    assert_eq!(strings, figure.split_whitespace().collect::<Vec<_>>());
}
