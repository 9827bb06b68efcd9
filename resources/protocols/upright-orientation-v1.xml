<?xml version="1.0" encoding="UTF-8"?>
<protocol name="upright_orientation_v1">
  <copyright>
    Copyright the upright maintainers. SPDX-License-Identifier: MIT
  </copyright>

  <description summary="let a window ask for a screen orientation">
    A window can ask that the built-in screen be wide or tall while the window
    fills it, choose how turns are animated, and hear how the device is held.

    These are wishes. The user's rules come first, and a window whose wish is
    not granted may be letterboxed. A window learns its size from xdg-shell, as
    always.
  </description>

  <interface name="upright_orientation_manager_v1" version="1">
    <description summary="creates orientation objects"/>

    <enum name="error">
      <entry name="already_exists" value="0" summary="the toplevel has an orientation object"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="destroy the manager">
        Objects made through it are not affected.
      </description>
    </request>

    <request name="get_orientation">
      <description summary="extend a toplevel">
        A toplevel can have one orientation object at a time. The object does
        nothing once the toplevel is destroyed.
      </description>
      <arg name="id" type="new_id" interface="upright_orientation_v1"/>
      <arg name="toplevel" type="object" interface="xdg_toplevel"/>
    </request>
  </interface>

  <interface name="upright_orientation_v1" version="1">
    <description summary="one window's wishes">
      Requests take effect at once. Make them before the surface's first commit,
      and the first configure already has the size of the wanted orientation.
    </description>

    <enum name="error">
      <entry name="invalid_value" value="0" summary="the value is not in its enum"/>
    </enum>

    <enum name="orientation">
      <entry name="unspecified" value="0" summary="no wish"/>
      <entry name="landscape" value="1" summary="wide"/>
      <entry name="portrait" value="2" summary="tall"/>
      <entry name="user" value="3" summary="the sensor, or the user's lock"/>
      <entry name="behind" value="4" summary="as the app used before this one"/>
      <entry name="sensor" value="5" summary="the sensor, even while locked"/>
      <entry name="nosensor" value="6" summary="the panel's default"/>
      <entry name="sensor_landscape" value="7" summary="wide, either way up, even while locked"/>
      <entry name="sensor_portrait" value="8" summary="tall, either way up, even while locked"/>
      <entry name="reverse_landscape" value="9" summary="wide, upside down"/>
      <entry name="reverse_portrait" value="10" summary="tall, upside down"/>
      <entry name="full_sensor" value="11" summary="as sensor, with all four rotations"/>
      <entry name="user_landscape" value="12" summary="wide, either way up, by sensor or lock"/>
      <entry name="user_portrait" value="13" summary="tall, either way up, by sensor or lock"/>
      <entry name="full_user" value="14" summary="as user, with all four rotations"/>
      <entry name="locked" value="15" summary="stay as the screen is now"/>
    </enum>

    <enum name="animation">
      <entry name="default" value="0" summary="the user's choice"/>
      <entry name="rotate" value="1" summary="the picture turns"/>
      <entry name="crossfade" value="2" summary="the new picture fades in"/>
      <entry name="jump_cut" value="3" summary="the new picture replaces the old"/>
      <entry name="seamless" value="4" summary="the old buffer stays still until redrawn"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="withdraw all wishes"/>
    </request>

    <request name="set_orientation">
      <description summary="ask for an orientation"/>
      <arg name="orientation" type="uint" enum="orientation"/>
    </request>

    <request name="set_animation">
      <description summary="choose how turns look"/>
      <arg name="animation" type="uint" enum="animation"/>
    </request>

    <event name="proposed">
      <description summary="how the device is held">
        The transform that the sensor would give the built-in screen, whether or
        not the screen follows it. Sent when the object is made, if it is known,
        and on each change. A camera can turn its icons by it.
      </description>
      <arg name="transform" type="uint" enum="wl_output.transform"/>
    </event>
  </interface>
</protocol>
