//! An item as lines of text: what its users can rely on, without bodies and docs.

use quote::{ToTokens, quote};
use syn::{Attribute, Fields, ImplItem, Item, TraitItem, Type, Visibility};

fn head(item: &Item) -> Option<(bool, Option<&syn::Ident>)> {
    Some(match item {
        Item::Const(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Enum(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Fn(item) => (is_pub(&item.vis, &item.attrs), Some(&item.sig.ident)),
        Item::Mod(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Static(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Struct(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Trait(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Type(item) => (is_pub(&item.vis, &item.attrs), Some(&item.ident)),
        Item::Use(item) => (is_pub(&item.vis, &item.attrs), None),
        _ => return None,
    })
}

pub fn name(item: &Item) -> Option<String> {
    Some(head(item)?.1?.to_string())
}

pub fn is_public(item: &Item) -> bool {
    head(item).is_some_and(|(is_public, _)| is_public)
}

/// What is hidden from the docs is for the workspace's own crates, and is not promised.
fn is_pub(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !is_hidden(attributes)
}

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| text(attribute) == "#[doc(hidden)]")
}

/// The attributes that matter to a user, each followed by a space.
pub fn markers(attributes: &[Attribute]) -> String {
    let matters = |attribute: &&Attribute| {
        ["cfg", "deprecated", "derive", "from", "non_exhaustive"].iter().any(|name| attribute.path().is_ident(name))
    };
    attributes.iter().filter(matters).map(|attribute| text(attribute) + " ").collect()
}

/// The item's own lines.
pub fn describe(item: &Item) -> Vec<String> {
    match item {
        Item::Const(syn::ItemConst { attrs, ty, .. }) => vec![line(attrs, quote!(const #ty))],
        Item::Static(syn::ItemStatic { attrs, ty, .. }) => vec![line(attrs, quote!(static #ty))],
        Item::Fn(item) => vec![line(&item.attrs, &item.sig)],
        Item::Mod(item) => vec![line(&item.attrs, quote!(mod))],
        Item::Type(syn::ItemType { attrs, ident, generics, ty, .. }) => {
            vec![line(attrs, quote!(type #ident #generics = #ty))]
        }
        Item::Struct(syn::ItemStruct { attrs, ident, generics, fields: own, .. }) => {
            fields(own).chain([line(attrs, quote!(struct #ident #generics))]).collect()
        }
        Item::Enum(syn::ItemEnum { attrs, ident, generics, variants, .. }) => {
            let variants = variants.iter().map(|variant| {
                let parts = variant.fields.iter().map(|syn::Field { attrs, ident, colon_token, ty, .. }| {
                    line(attrs, quote!(#ident #colon_token #ty))
                });
                format!("{}variant {}({})", markers(&variant.attrs), variant.ident, Vec::from_iter(parts).join(", "))
            });
            variants.map(|line| line.replace("()", "")).chain([line(attrs, quote!(enum #ident #generics))]).collect()
        }
        Item::Trait(syn::ItemTrait { attrs, ident, generics, colon_token, supertraits, items, .. }) => {
            let own = line(attrs, quote!(trait #ident #generics #colon_token #supertraits));
            items.iter().filter_map(trait_member).chain([own]).collect()
        }
        _ => Vec::new(),
    }
}

fn fields(fields: &Fields) -> impl Iterator<Item = String> {
    fields.iter().zip(fields.members()).map(|(field, member)| match is_pub(&field.vis, &field.attrs) {
        true => format!("{}field {}: {}", markers(&field.attrs), text(member), text(&field.ty)),
        false => "has private fields".to_owned(),
    })
}

fn trait_member(member: &TraitItem) -> Option<String> {
    let (attributes, is_provided, tokens) = match member {
        TraitItem::Fn(method) => (&method.attrs, method.default.is_some(), method.sig.to_token_stream()),
        TraitItem::Const(syn::TraitItemConst { attrs, ident, ty, default, .. }) => {
            (attrs, default.is_some(), quote!(const #ident: #ty))
        }
        TraitItem::Type(syn::TraitItemType { attrs, ident, bounds, .. }) => {
            (attrs, false, quote!(type #ident: #bounds))
        }
        _ => return None,
    };
    // Whoever implements the trait must write a required member, even a hidden one.
    match is_provided {
        true if is_hidden(attributes) => None,
        true => Some(format!("provided {}", line(attributes, tokens))),
        false => Some(format!("required {}", line(attributes, tokens))),
    }
}

/// What `item`, if it is an `impl` block, adds to the type called `name`.
pub fn implemented(item: &Item, name: &str) -> Vec<String> {
    let Item::Impl(block) = item else { return Vec::new() };
    if is_hidden(&block.attrs) {
        return Vec::new();
    }
    let target = if let Type::Reference(reference) = &*block.self_ty { &reference.elem } else { &block.self_ty };
    if !matches!(&**target, Type::Path(own) if own.path.segments.last().is_some_and(|last| last.ident == name)) {
        return Vec::new();
    }
    if let Some((implemented, _)) = &block.trait_ {
        let (generics, target) = (&block.generics, &block.self_ty);
        return vec![line(&block.attrs, quote!(impl #generics #implemented for #target))];
    }
    let members = block.items.iter().filter_map(|member| match member {
        ImplItem::Fn(method) if is_pub(&method.vis, &method.attrs) => Some(line(&method.attrs, &method.sig)),
        ImplItem::Const(syn::ImplItemConst { attrs, vis, ident, ty, .. }) if is_pub(vis, attrs) => {
            Some(line(attrs, quote!(const #ident: #ty)))
        }
        _ => None,
    });
    members.map(|member| markers(&block.attrs) + &member).collect()
}

fn line(attributes: &[Attribute], tokens: impl ToTokens) -> String {
    markers(attributes) + &text(tokens)
}

/// Tokens with about the spacing of rustfmt.
fn text(tokens: impl ToTokens) -> String {
    let spaced = tokens.to_token_stream().to_string().replace(" -> ", " → ");
    let closed =
        [" ::", " :", " ,", " <", " >", " (", " ;"].iter().fold(spaced, |text, gap| text.replace(gap, &gap[1..]));
    let closed = [":: ", "< ", "& ", "# ", "? "].iter().fold(closed, |text, gap| text.replace(gap, gap.trim_end()));
    closed
        .replace(",)", ")")
        .replace("(mut ", "(")
        .replace(", mut ", ", ")
        .replace(":(", ": (")
        .replace(",(", ", (")
        .replace('→', "->")
}
