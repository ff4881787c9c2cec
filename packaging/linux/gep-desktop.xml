<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-gep-project">
    <comment>GEP Desktop project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="gep-desktop"/>
    <glob pattern="*.gep"/>
  </mime-type>
</mime-info>
