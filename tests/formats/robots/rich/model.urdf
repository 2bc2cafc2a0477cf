<robot name="r">
  <material name="red" />
  <link name="a" />
  <link name="b">
    <inertial>
      <origin xyz="1 0 0" rpy="0 0 1" />
      <mass value="2" />
      <inertia ixx="2" iyy="3" izz="4" ixy="0.1" />
    </inertial>
    <visual>
      <geometry>
        <mesh filename="b.stl" />
      </geometry>
    </visual>
  </link>
  <link name="c" />
  <link name="d" />
  <joint name="j" type="revolute">
    <parent link="a" />
    <child link="b" />
    <origin xyz="0 0 1" />
    <axis xyz="0 1 0" />
    <limit lower="-1" upper="2" effort="3" velocity="4" />
    <dynamics damping="1" friction="2" />
    <safety_controller k_velocity="1" />
  </joint>
  <joint name="k" type="prismatic">
    <parent link="b" />
    <child link="c" />
    <mimic joint="j" multiplier="2" offset="1" />
  </joint>
  <joint name="l" type="continuous">
    <parent link="b" />
    <child link="d" />
    <calibration rising="1" />
  </joint>
  <transmission name="t">
    <type>simple</type>
    <joint name="j">
      <hardwareInterface>effort</hardwareInterface>
    </joint>
    <actuator name="m">
      <mechanicalReduction>50</mechanicalReduction>
    </actuator>
  </transmission>
  <ros2_control name="hw">
    <hardware />
    <joint name="l">
      <command_interface name="position" />
      <state_interface />
    </joint>
  </ros2_control>
  <gazebo>
    <sensor name="eye" />
    <joint name="n" type="revolute">
      <parent>c</parent>
      <child>d</child>
      <pose>1 0 0 0 0 0</pose>
      <axis>
        <xyz>0 1 0</xyz>
        <dynamics>
          <damping>1</damping>
        </dynamics>
      </axis>
    </joint>
  </gazebo>
  <mujoco>
    <compiler meshdir="m" />
    <option gravity="0 1 0" timestep="1" />
  </mujoco>
</robot>
