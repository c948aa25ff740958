//! Recognising the NR configuration in a block, whatever carries it.
//!
//! A part is known by its fields, since many forms print no type names. That also finds NR inside
//! an LTE, F1AP or inter-node message, and never takes LTE's own fields for it.

use crate::import::forms::Block;
use crate::import::tree::{Node, Problem, Result};

/// The messages that configure, by their names in ASN.1 values and as types.
const CARRIERS: [(&str, &str); 6] = [
    ("rrcSetup", "RRCSetup"),
    ("rrcReconfiguration", "RRCReconfiguration"),
    ("rrcResume", "RRCResume"),
    ("rrcConnectionReconfiguration", "EN-DC reconfiguration"),
    ("systemInformationBlockType1", "SIB1"),
    ("SIB1", "SIB1"),
];

/// Parts that hold no configuration in force, though some hold one for later.
const PASSED_OVER: [&str; 7] = [
    "ueCapabilityInformation",
    "UE-NR-Capability",
    "accessStratumRelease",
    "conditionalReconfiguration",
    "ltm-Config",
    "ltm-ConfigNRDC",
    "rrcRelease",
];

/// Fields that mean nothing without the cell and BWP that they belong to.
const NEED_A_PARENT: [&str; 6] = [
    "dl-DataToUL-ACK",
    "pdsch-TimeDomainAllocationList",
    "nrofHARQ-ProcessesForPDSCH",
    "tdd-UL-DL-ConfigurationCommon",
    "sCellConfigDedicated",
    "spCellConfigDedicated",
];

/// One step of the configuration.
#[derive(Debug)]
pub(in crate::import) struct Message<'n, 'a> {
    /// What a user calls it.
    pub name: &'static str,
    pub node: &'n Node<'a>,
    pub content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Content {
    Mib,
    Sib1,
    Sib19,
    /// A CellGroupConfig that changes the stored one.
    Delta,
    /// A CellGroupConfig that comes with fullConfig.
    FullConfig,
    /// The CellGroupConfig of a new connection.
    Setup,
    /// A CellGroupConfig left as the bytes of its OCTET STRING.
    Encoded,
    /// The dedicated configuration ends, for all cell groups or for the secondary one.
    Reestablishment,
    SecondaryRelease,
    /// Configuration cut off from the message that it was in.
    Orphan,
    /// RRC with no bearing on a study.
    Other,
}

/// What the nodes above a part say about it.
#[derive(Clone, Copy)]
struct Context {
    name: &'static str,
    cell_group: Content,
    in_message: bool,
}

/// The messages of a block, in order.
pub(in crate::import) fn messages_in<'n, 'a>(
    block: &'n mut Block<'a>,
) -> Result<Vec<Message<'n, 'a>>> {
    let mut context = Context {
        name: "CellGroupConfig",
        cell_group: Content::Delta,
        in_message: false,
    };
    if let Some((name, path)) = excerpt_path(&block.root) {
        context.name = name;
        if block.lacks_its_beginning() {
            context.cell_group = Content::Orphan;
        }
        let mut root = Node::new(name, block.root.at);
        root.children = std::mem::take(&mut block.root.children);
        root.broken = block.root.broken;
        block.root = path.iter().fold(root, |node, parent| node.under(parent));
    }
    let mut walk = Walk {
        damage: block.damage.as_ref(),
        messages: Vec::new(),
    };
    walk.visit(&block.root, context)?;
    Ok(walk.messages)
}

/// For a part of a CellGroupConfig that was copied out by itself: its field, and the fields above.
fn excerpt_path(root: &Node) -> Option<(&'static str, &'static [&'static str])> {
    const IN_SP_CELL: &[&str] = &["spCellConfig", ""];
    const IN_COMMON: &[&str] = &[
        "spCellConfigCommon",
        "reconfigurationWithSync",
        "spCellConfig",
        "",
    ];
    let is_dedicated = root.holds(&["tag-Id"]) && root.holds(&["initialDownlinkBWP"]);
    if root.holds(&["spCellConfigDedicated", "reconfigurationWithSync"]) {
        Some(("spCellConfig", &[""]))
    } else if root.holds(&["pdsch-HARQ-ACK-Codebook"]) {
        Some(("physicalCellGroupConfig", &[""]))
    } else if root.is("sCellToAddModList") && !root.holds(&["sCellIndex"]) {
        Some(("sCellToAddModList", &[""]))
    } else if is_dedicated && !root.is("sCellConfigDedicated") || root.is("spCellConfigDedicated") {
        Some(("spCellConfigDedicated", IN_SP_CELL))
    } else if root.holds(&["downlinkConfigCommon"]) && !root.is("sCellConfigCommon") {
        Some(("spCellConfigCommon", &IN_COMMON[1..]))
    } else if root.holds(&["referenceSubcarrierSpacing"]) && root.holds(&["pattern1"]) {
        Some(("tdd-UL-DL-ConfigurationCommon", IN_COMMON))
    } else {
        None
    }
}

struct Walk<'n, 'a> {
    damage: Option<&'n Problem>,
    messages: Vec<Message<'n, 'a>>,
}

impl<'n, 'a> Walk<'n, 'a> {
    fn visit(&mut self, node: &'n Node<'a>, mut context: Context) -> Result<()> {
        if node.children.is_empty() && !node.broken {
            return Ok(());
        }
        if node.is_any(&PASSED_OVER) {
            return self.found(node, "", Content::Other);
        }
        if let Some(&(_, name)) = CARRIERS.iter().find(|(field, _)| node.is(field)) {
            // Outside a message the name may be a word of the log, before any braces at all.
            if context.in_message {
                self.require_whole(node, name)?;
            }
            context.name = name;
            if name == "RRCSetup" {
                context.cell_group = Content::Setup;
            }
        }
        if is_cell_group(node) {
            return self.found(node, context.name, context.cell_group);
        }
        if node.holds(&["servingCellConfigCommon"]) && is_sib1(node) {
            return self.found(node, "SIB1", Content::Sib1);
        }
        if node.broken && node.holds(&["cellAccessRelatedInfo", "cellSelectionInfo"]) {
            self.require_whole(node, "SIB1")?;
        }
        if node.holds(&["pdcch-ConfigSIB1"]) && !node.broken {
            return self.found(node, "MIB", Content::Mib);
        }
        if node.is("sib19") && node.holds(&["ntn-Config"]) {
            return self.found(node, "SIB19", Content::Sib19);
        }
        if is_encoded_cell_group(node) {
            return self.found(node, context.name, Content::Encoded);
        }
        if node.is("rrcReestablishment") {
            return self.found(node, "", Content::Reestablishment);
        }
        if releases_secondary(node) {
            self.found(node, "", Content::SecondaryRelease)?;
        }
        if node.holds(&["masterCellGroup"]) && node.flag("fullConfig")? {
            context.cell_group = Content::FullConfig;
        }
        if !context.in_message {
            if node.is_any(&NEED_A_PARENT) {
                return self.found(node, "", Content::Orphan);
            }
            context.in_message = node.is_any(&["c1", "criticalExtensions"]);
            if context.in_message {
                self.found(node, "", Content::Other)?;
            }
        }
        let mut children = node.children.iter();
        children.try_for_each(|child| self.visit(child, context))
    }

    /// Records a part. One with a name is about to be applied, and so has to be whole.
    fn found(&mut self, node: &'n Node<'a>, name: &'static str, content: Content) -> Result<()> {
        if !name.is_empty() {
            self.require_whole(node, name)?;
        }
        self.messages.push(Message {
            name,
            node,
            content,
        });
        Ok(())
    }

    fn require_whole(&self, node: &Node, name: &str) -> Result<()> {
        match self.damage {
            Some(Problem { at, text }) if node.broken => {
                let text = format!("{name} is truncated or damaged here: {text}");
                Err(Problem::new(*at, text))
            }
            _ => Ok(()),
        }
    }
}

fn is_cell_group(node: &Node) -> bool {
    // LTE has lists of SCells too, but no cellGroupId.
    let has_s_cells = || node.holds(&["sCellToAddModList", "sCellToReleaseList"]);
    let other = || node.holds(&["mac-CellGroupConfig", "rlc-BearerToAddModList"]);
    node.holds(&["spCellConfig", "physicalCellGroupConfig"])
        || node.holds(&["cellGroupId"]) && (node.broken || has_s_cells() || other())
}

fn is_sib1(node: &Node) -> bool {
    let fields = ["downlinkConfigCommon", "tdd-UL-DL-ConfigurationCommon"];
    node.broken || node.children.iter().any(|child| child.holds(&fields))
}

fn is_encoded_cell_group(node: &Node) -> bool {
    let containers = [
        "masterCellGroup",
        "secondaryCellGroup",
        "nr-SecondaryCellGroupConfig",
        "nr-SCG",
    ];
    let is_bytes = |child: &Node| child.children.is_empty() && !child.is("null");
    node.is_any(&containers) && node.children.iter().all(is_bytes)
}

fn releases_secondary(node: &Node) -> bool {
    let is_set = |name| node.holds(&[name]) && node.flag(name) == Ok(true);
    node.is_any(&["mrdc-SecondaryCellGroupConfig", "nr-Config"]) && node.holds(&["release"])
        || is_set("mrdc-ReleaseAndAdd")
        || is_set("endc-ReleaseAndAdd")
}
