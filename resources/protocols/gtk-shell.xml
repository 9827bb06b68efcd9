<?xml version="1.0" encoding="UTF-8"?>
<protocol name="gtk">
  <description summary="the first version of GTK's own shell protocol">
    Before 4.16, GTK says only here that a dialog is modal. The other requests
    are listed to keep their numbers, and do nothing.
  </description>

  <interface name="gtk_shell1" version="1">
    <request name="get_gtk_surface">
      <arg name="id" type="new_id" interface="gtk_surface1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="set_startup_id">
      <arg name="startup_id" type="string" allow-null="true"/>
    </request>
    <request name="system_bell">
      <arg name="surface" type="object" interface="gtk_surface1" allow-null="true"/>
    </request>
    <event name="capabilities">
      <arg name="capabilities" type="uint"/>
    </event>
  </interface>

  <interface name="gtk_surface1" version="1">
    <request name="set_dbus_properties">
      <arg name="application_id" type="string" allow-null="true"/>
      <arg name="app_menu_path" type="string" allow-null="true"/>
      <arg name="menubar_path" type="string" allow-null="true"/>
      <arg name="window_object_path" type="string" allow-null="true"/>
      <arg name="application_object_path" type="string" allow-null="true"/>
      <arg name="unique_bus_name" type="string" allow-null="true"/>
    </request>
    <request name="set_modal"/>
    <request name="unset_modal"/>
    <request name="present">
      <arg name="time" type="uint"/>
    </request>
  </interface>
</protocol>
