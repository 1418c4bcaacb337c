<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="http://example.org/cats" uri="lib/cats.ofn"/>
  <uri name="http://example.org/pets" uri="lib/pets.owl"/>
  <uri name="http://example.org/remote" uri="http://example.org/remote.owl"/>
</catalog>
