<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<launchConfiguration type="org.omnetpp.launch.simulationLaunchConfigurationType">
    <stringAttribute key="org.omnetpp.launch.WORKING_DIRECTORY" value="/dymokit/simulations/selfwd"/>
    <stringAttribute key="org.omnetpp.launch.INI_FILES" value="omnetpp.ini"/>
    <stringAttribute key="org.omnetpp.launch.CONFIG_NAME" value="Demo"/>
    <stringAttribute key="org.omnetpp.launch.USER_INTERFACE" value="Qtenv"/>
    <stringAttribute key="org.omnetpp.launch.NED_PATH" value="${opp_ned_path:/dymokit/simulations/selfwd}"/>
    <stringAttribute key="org.omnetpp.launch.NED_PACKAGE_EXCLUSIONS" value="${opp_ned_package_exclusions:/dymokit/simulations/selfwd}"/>
    <stringAttribute key="org.omnetpp.launch.IMAGE_PATH" value="${opp_image_path:/dymokit/simulations/selfwd}"/>
    <stringAttribute key="org.omnetpp.launch.SHARED_LIBS" value="${opp_shared_libs:/dymokit/simulations/selfwd}"/>
    <stringAttribute key="org.eclipse.cdt.launch.PROJECT_ATTR" value="/dymokit"/>
    <stringAttribute key="org.eclipse.cdt.launch.DEBUGGER_ID" value="gdb"/>
    <stringAttribute key="org.eclipse.cdt.dsf.gdb.DEBUG_NAME" value="sh ${opp_root}/bin/opp_dbgmi"/>
    <stringAttribute key="org.eclipse.cdt.dsf.gdb.GDB_INIT" value="${opp_root}/misc/gdb/gdbinit.py"/>
    <booleanAttribute key="org.eclipse.cdt.launch.DEBUGGER_STOP_AT_MAIN" value="false"/>
    <listAttribute key="org.eclipse.debug.core.MAPPED_RESOURCE_PATHS"><listEntry value="/dymokit/simulations/selfwd/omnetpp.ini"/></listAttribute>
    <listAttribute key="org.eclipse.debug.core.MAPPED_RESOURCE_TYPES"><listEntry value="1"/></listAttribute>
</launchConfiguration>
