package farm;
