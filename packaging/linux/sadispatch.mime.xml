<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-sadispatch-system">
    <comment>SA Dispatch system</comment>
    <sub-class-of type="application/json"/>
    <icon name="sadispatch"/>
    <glob pattern="*.edsys"/>
  </mime-type>
</mime-info>
