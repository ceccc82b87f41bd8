from bhgof.dashboard import navigation

navigation.begin("The paper")
