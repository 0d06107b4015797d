//! Trees for serde.

use serde_core::ser::{Serialize, SerializeSeq, SerializeStruct, Serializer};

use crate::{RuleId, Tree, TreeNode};

struct Node<'t>(TreeNode<'t>);

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Some formats need the length first.
        let mut list = serializer.serialize_seq(Some(self.nodes().count()))?;
        self.nodes().try_for_each(|(_, node)| list.serialize_element(&Node(node)))?;
        list.end()
    }
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (node, mut fields) = (self.0, serializer.serialize_struct("Node", 5)?);
        fields.serialize_field("symbol", node.spelling())?;
        fields.serialize_field("rule", &node.rule().map(RuleId::index))?;
        fields.serialize_field("span", &[node.span().start(), node.span().end()])?;
        fields.serialize_field("tokens", &[node.tokens().start, node.tokens().end])?;
        fields.serialize_field("parent", &node.parent().map(TreeNode::index))?;
        fields.end()
    }
}
