<households xmlns="http://www.matsim.org/files/dtd">
<household id="1"><members><personId refId="101"/><personId refId="102"/><personId refId="103"/></members></household>
<household id="2"><members><personId refId="104"/></members></household>
<household id="3"><members><personId refId="105"/><personId refId="106"/></members></household>
<household id="4"><members><personId refId="107"/></members></household>
<household id="5"><members><personId refId="108"/><personId refId="109"/><personId refId="110"/></members></household>
<household id="6"><members><personId refId="111"/><personId refId="112"/></members></household>
</households>
