<?xml version="1.0" encoding="UTF-8"?>
<protocol name="drm">
  <description summary="the messages of Mesa's wl_drm">
    Only what is needed to speak it. Mesa installs no description of its own.
  </description>

  <interface name="wl_drm" version="2">
    <enum name="error">
      <entry name="authenticate_fail" value="0"/>
      <entry name="invalid_format" value="1"/>
      <entry name="invalid_name" value="2"/>
    </enum>

    <request name="authenticate">
      <arg name="magic" type="uint"/>
    </request>

    <request name="create_buffer">
      <arg name="id" type="new_id" interface="wl_buffer"/>
      <arg name="gem_name" type="uint"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="stride" type="uint"/>
      <arg name="fourcc" type="uint"/>
    </request>

    <request name="create_planar_buffer">
      <arg name="id" type="new_id" interface="wl_buffer"/>
      <arg name="gem_name" type="uint"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="fourcc" type="uint"/>
      <arg name="offset0" type="int"/>
      <arg name="stride0" type="int"/>
      <arg name="offset1" type="int"/>
      <arg name="stride1" type="int"/>
      <arg name="offset2" type="int"/>
      <arg name="stride2" type="int"/>
    </request>

    <request name="create_prime_buffer" since="2">
      <arg name="id" type="new_id" interface="wl_buffer"/>
      <arg name="fd" type="fd"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="fourcc" type="uint"/>
      <arg name="offset0" type="int"/>
      <arg name="stride0" type="int"/>
      <arg name="offset1" type="int"/>
      <arg name="stride1" type="int"/>
      <arg name="offset2" type="int"/>
      <arg name="stride2" type="int"/>
    </request>

    <event name="device">
      <arg name="path" type="string"/>
    </event>

    <event name="format">
      <arg name="fourcc" type="uint"/>
    </event>

    <event name="authenticated"/>

    <event name="capabilities">
      <arg name="flags" type="uint"/>
    </event>
  </interface>
</protocol>
