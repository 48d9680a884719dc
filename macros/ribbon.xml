<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="CyclewiseTabLoaded">
  <ribbon>
    <tabs>
      <tab id="cyclewiseTab" label="cyclewise">
        <group id="cyclewisePlan" label="Plan">
          <button id="cyclewiseGroupItems" label="Group items" size="large" imageMso="OutlineGroup"
                  onAction="CyclewiseOnGroupItems"
                  supertip="Find the cheapest order cycles for the selected table, or the one found, and write a report on new sheets."/>
          <button id="cyclewiseInsertFormulas" label="Insert formulas" size="large" imageMso="FunctionWizard"
                  onAction="CyclewiseOnInsertFormulas"
                  supertip="Add CYCLE_ formulas that follow your items as you edit them."/>
        </group>
        <group id="cyclewiseOrder" label="Order">
          <button id="cyclewiseAdoptPlan" label="Adopt plan" size="large" imageMso="AcceptInvitation"
                  onAction="CyclewiseOnAdoptPlan"
                  supertip="Plan the items, and keep their cycles and dates on a Schedule sheet. This replaces any Schedule, with your edits to it."/>
          <button id="cyclewiseOrderNow" label="Order now" size="large" imageMso="CreateReport"
                  onAction="CyclewiseOnOrderNow"
                  supertip="List what to order from each supplier this week, from your fresh stock figures and the Schedule."/>
        </group>
        <group id="cyclewisePrepare" label="Prepare">
          <button id="cyclewiseSettings" label="Settings" size="large" imageMso="ControlProperties"
                  onAction="CyclewiseOnSettings"
                  supertip="Show a sheet with every option: costs, number of groups, allowed cycles and more."/>
          <button id="cyclewiseCheckData" label="Check data" size="large" imageMso="ErrorChecking"
                  onAction="CyclewiseOnCheckData"
                  supertip="Show how your columns are read, and each problem with its row."/>
          <menu id="cyclewiseTemplates" label="New from template" size="large" imageMso="FileNew"
                supertip="Open a new workbook that is ready to fill in, or a worked example.">
{{templates}}
          </menu>
        </group>
        <group id="cyclewiseSupport" label="Support">
          <button id="cyclewiseRepairFormulas" label="Repair formulas" size="large" imageMso="Refresh"
                  onAction="CyclewiseOnRepairFormulas"
                  supertip="Connect this workbook's CYCLE_ formulas to this computer's add-in. Use it when they show #NAME?."/>
          <button id="cyclewiseHelp" label="Help" size="large" imageMso="Help"
                  onAction="CyclewiseOnHelp"
                  supertip="Explain the buttons and the formulas."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
