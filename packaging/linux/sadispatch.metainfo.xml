<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <!-- The project has no domain to name itself after. -->
  <id>local.sadispatch.SADispatch</id>
  <name>SA Dispatch</name>
  <summary>Economic dispatch by simulated annealing</summary>
  <!-- AppStream requires this. It covers this file alone. -->
  <metadata_license>CC0-1.0</metadata_license>
  <description>
    <p>
      SA Dispatch shares a demand among generators at the least cost, and proves how far each
      answer can be from the optimum. It imports tables and MATPOWER cases, and exports reports.
    </p>
  </description>
  <launchable type="desktop-id">sadispatch.desktop</launchable>
  <provides>
    <binary>sadispatch</binary>
    <binary>sadispatch-gui</binary>
    <mediatype>application/x-sadispatch-system</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
