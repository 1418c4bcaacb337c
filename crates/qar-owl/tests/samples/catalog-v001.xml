<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<catalog prefer="public" xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <uri id="User Entered Import Resolution" name="http://example.org/garage" uri="garage.ttl"/>
    <group id="Folder Repository" prefer="public" xml:base="old%20files/">
        <uri name="http://example.org/old" uri="old.owl"/>
        <uri name="http://example.org/absolute" uri="file:///data/absolute.owl"/>
        <uri name="http://example.org/remote" uri="https://example.org/remote.owl"/>
    </group>
</catalog>
